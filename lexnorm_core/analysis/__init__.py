"""What an analyst can learn from the counts."""
