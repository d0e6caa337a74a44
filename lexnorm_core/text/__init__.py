"""Plain string handling: cutting text into words, edits, links, markup and redaction."""
