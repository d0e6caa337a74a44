"""Parses incoming posts, and builds the outgoing messages."""
