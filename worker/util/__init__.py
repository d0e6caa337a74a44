"""Helpers that know nothing of posts or of Kafka."""
