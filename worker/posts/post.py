"""Defines a post, and the two other results of parsing a message: `Skipped` and `InvalidPostError`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from lexnorm_core import LexnormError

Reason = Literal[
    "too_large",
    "too_deep",
    "not_text",
    "bad_json",
    "no_text",
    "bad_field",
    "output_too_large",
    "internal_error",
]
REASONS = get_args(Reason)


@dataclass(slots=True)
class Post:
    id: str | int
    text: str
    community: str | None = None
    #: Unix seconds.
    created_at: float | None = None
    #: The message's other fields, which are passed through.
    fields: dict[str, Any] = field(default_factory=dict)
    platform: str | None = None
    is_repost: bool = False
    #: Why the time that the post gives cannot be used.
    time_problem: str | None = None
    #: The time as the message gives it.
    written_time: Any = None
    #: What the platform says: the language's tag, and the pieces of the text that are links.
    language: str | None = None
    links: tuple[str, ...] = ()
    #: The platform's name, or the fields that the post was taken from.
    source: str = ""
    #: Whether replies inside the message were passed through as they are.
    has_replies: bool = False
    #: Whether the platform marks it as an edit of an earlier text.
    is_edit: bool = False
    #: The ids of its earlier versions, where an edit gets a new id, as on X.
    replaces: tuple[str | int, ...] = ()
    #: Its address on the web, if the platform gives one.
    url: str | None = None
    #: The fields of its record that hold prose which is not in `text`, and which no rule accounts for, with that prose.
    unread: Mapping[str, str] = field(default_factory=dict)
    #: Whether the record gives the id. Otherwise it is a hash of the text.
    has_own_id: bool = False
    #: Whatever tells its writer from others. It is used only for counting.
    author: str | None = None


@dataclass(frozen=True)
class Skipped:
    """Stands for a valid event that holds no post, such as a like, a follow or a deletion."""

    reason: Literal["not_a_post", "deleted"]
    #: Of a deletion: the ids of the posts that it deletes, as those posts give them. There are none if it does not say.
    post_ids: tuple[str | int, ...] = field(default=(), compare=False)
    #: Of a deletion that names a post: what it says of that post, such as its community. The text is empty.
    post: Post | None = field(default=None, compare=False)
    #: Of a post with no words, such as a picture: as in `Post`.
    unread: Mapping[str, str] = field(default_factory=dict, compare=False)


class InvalidPostError(LexnormError):
    """A message cannot be processed. It becomes a dead letter, a bad line of a file, or an HTTP error."""

    def __init__(self, reason: Reason, detail: str) -> None:
        super().__init__(detail)
        self.reason = reason

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.reason, str(self))
