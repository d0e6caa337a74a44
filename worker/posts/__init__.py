"""Posts as they arrive, and the messages that are made of them."""
