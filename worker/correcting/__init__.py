"""Joins the core to posts and to the user's own files."""
