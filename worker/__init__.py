"""Implements the `lexnorm` command and the Kafka service. Nothing here is a public Python API."""
