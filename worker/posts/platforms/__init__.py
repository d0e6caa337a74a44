"""Finds the text, id, time and community in the payloads of the social platforms. Each has a module here."""
