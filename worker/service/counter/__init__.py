"""Implements the counter role, which keeps the word counts."""
