"""The counts as Kafka stores them, and the code that reads and folds them."""
