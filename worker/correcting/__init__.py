"""Applies the core to posts, with the user's word lists and decisions."""
