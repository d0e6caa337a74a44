"""Builds the files in `lexnorm_core/models/` from the public data."""
