"""Confines a bug in Lexnorm to the one post that triggers it, so that the stream, file or request goes on."""

import logging
import traceback

from worker.posts.post import InvalidPostError

log = logging.getLogger(__name__)


def to_invalid_post_error(error: Exception, part: str) -> InvalidPostError:
    """Returns the error as an `InvalidPostError`. Any other type is logged, and becomes an `internal_error`.

    `part` names the stage that raised it, such as "reader".
    """
    if isinstance(error, InvalidPostError):
        # Callers keep the error as a value. Its traceback would tie their batch into a cycle, which is seldom
        # collected.
        error.__traceback__ = None
        error.__context__ = None
        return error
    if isinstance(error, RecursionError) and part == "reader":
        return InvalidPostError("too_deep", "it is nested too deeply")
    # The exception's own message could quote the post.
    where = "".join(traceback.format_tb(error.__traceback__))
    log.error("The %s raised %s on one post:\n%s", part, type(error).__name__, where)
    return InvalidPostError("internal_error", f"the {part} raised {type(error).__name__}")
