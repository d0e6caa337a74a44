"""Finds the mentions of watched products. A mention changes no text, so it can lean towards recall."""
