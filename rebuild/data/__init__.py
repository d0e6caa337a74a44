"""The public data, its division into parts, and its labels."""
