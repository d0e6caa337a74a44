"""The `lexnorm` command."""
