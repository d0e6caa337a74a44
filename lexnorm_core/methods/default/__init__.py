"""The default method: it detects doubtful words, finds candidates, extracts features and ranks."""
