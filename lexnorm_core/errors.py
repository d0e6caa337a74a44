"""The errors that Lexnorm raises on purpose. Their messages never quote a post."""


class LexnormError(Exception):
    """Something the user can put right. The message names the cause."""


class LimitError(LexnormError):
    """A post is past one of the documented limits."""
