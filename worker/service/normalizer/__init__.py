"""Implements the normalizer role, which corrects posts."""
