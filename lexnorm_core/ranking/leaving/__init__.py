"""Corrections that no method may make, however sure it is, because they could change what a post says."""
