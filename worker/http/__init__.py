"""The HTTP interface of `lexnorm serve`."""
