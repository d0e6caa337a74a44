"""The two roles, and what watches them."""
