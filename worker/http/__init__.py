"""Implements the HTTP interface of `lexnorm serve`."""
