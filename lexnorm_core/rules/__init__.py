"""The edits that go by rules, with a file for each kind. `rule_set.py` puts them in order."""
