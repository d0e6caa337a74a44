"""Holds one module for each subcommand, under the subcommand's name."""
