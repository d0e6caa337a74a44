"""The rolling word counts, in one process and in their stored form."""
