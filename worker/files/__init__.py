"""Reads and writes the file formats that Lexnorm supports."""
