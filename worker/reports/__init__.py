"""What `find`, `compare` and `report` make of corrected posts."""
