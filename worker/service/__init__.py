"""Runs the Kafka service: its two roles, the code that they share, and their supervisor."""
