"""Reads posts from files."""
