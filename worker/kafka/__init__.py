"""Connecting to Kafka, its topics, and the embedded broker."""
