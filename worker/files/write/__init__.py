"""Writes rows and messages."""
