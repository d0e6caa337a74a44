"""Decides to leave a word. `reasons.py` names every reason, and `referee.py` is the order in which they are tried."""
