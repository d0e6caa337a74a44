"""Writes the lexicon that ships in the wheel: `python -m rebuild.lexicon`."""

from rebuild.lexicon.writing import write_lexicon

write_lexicon()
