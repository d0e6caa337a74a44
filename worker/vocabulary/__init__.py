"""What an analyst can learn from the counts and the corrections."""
