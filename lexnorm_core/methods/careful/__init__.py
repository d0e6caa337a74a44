"""The careful method: the default, with a pretrained language model for its close calls and for real-word errors."""
