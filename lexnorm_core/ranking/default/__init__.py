"""The default method: its candidates, the evidence on them, and the networks that weigh it."""
