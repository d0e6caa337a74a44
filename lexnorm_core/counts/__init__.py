"""The rolling word counts."""
