"""The models of text: word n-grams, the context network, the error model and letter trigrams."""
