"""A fault of Lexnorm's own costs the one post that brings it out, and not the stream, file or request."""

import logging
import traceback

from worker.posts.post import InvalidPostError

log = logging.getLogger(__name__)


def to_invalid_post_error(error: Exception, part: str) -> InvalidPostError:
    """`part` names what was at work on the post."""
    if isinstance(error, InvalidPostError):
        # Callers keep it as a value. Its frames would tie their whole batch into a cycle, which is seldom collected.
        error.__traceback__ = error.__context__ = None
        return error
    # The exception's own message could quote the post.
    where = "".join(traceback.format_tb(error.__traceback__))
    log.error("The %s raised %s on one post:\n%s", part, type(error).__name__, where)
    return InvalidPostError("internal_error", f"the {part} raised {type(error).__name__}")
