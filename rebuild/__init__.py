"""Builds the lexicon and the shipped models. None of this is in the wheel."""
