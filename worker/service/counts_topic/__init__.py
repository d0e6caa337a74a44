"""The counts as Kafka stores them, and the code that reads them and adds them up."""
