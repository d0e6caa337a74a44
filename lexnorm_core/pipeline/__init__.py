"""Takes a batch of posts through the stages. `Normalizer` is its public face."""
