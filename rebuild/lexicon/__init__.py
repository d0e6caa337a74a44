"""Builds the lexicon from the packaged word lists, the tables and the background."""
