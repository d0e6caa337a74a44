"""The role that keeps the word counts."""
