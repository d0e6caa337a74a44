"""Finds the text, id, time, community and author in the payloads of the social platforms."""
