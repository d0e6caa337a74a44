"""Helpers that know nothing of words or posts."""
