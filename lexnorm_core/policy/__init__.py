"""Decides whether a correction is made. `checks.py` is the table, and `thresholds.py` holds its numbers."""
