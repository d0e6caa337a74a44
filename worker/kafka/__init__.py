"""Wraps the Kafka clients: connections, topics, transactions and the embedded broker."""
