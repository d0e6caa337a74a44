"""The methods that rank corrections: the default, and the published ones."""
