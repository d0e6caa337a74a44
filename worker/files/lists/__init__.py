"""Reads the user's word lists, dictionaries and decisions."""
