"""The `lexnorm` command and the service. Its interface is the command line; nothing here is a Python API."""
