"""The role that corrects posts."""
