"""Builds the lexicon from the word lists and the background. It runs once, and `cache.py` keeps the result."""
