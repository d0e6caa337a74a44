"""Finds the mentions of watched products. `sightings.py` finds where a name may be, and `scorer.py` says how surely."""
