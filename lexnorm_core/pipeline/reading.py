"""The first stage: it cuts posts into tokens and finds their language. That is all that counting needs."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from lexnorm_core.counts.counting import language_and_words
from lexnorm_core.errors import LimitError
from lexnorm_core.tokens.batch_tokenizer import BatchTokenizer
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.vocab import Vocab

#: With the budget, this bounds the time and the memory that one post takes.
MAX_CHARACTERS = 500_000


class Request(NamedTuple):
    text: str
    community: str | None = None
    #: The language's tag, as the platform gives it.
    language: str | None = None
    #: The pieces of the text that the platform marks as links.
    links: Collection[str] = ()


class Reading(NamedTuple):
    """A post as it was typed."""

    request: Request
    doc: Doc
    language: str
    #: The words to count. There are none unless the post is in English.
    vocabulary: frozenset[str]


class PostLimitError(LimitError):
    """One post of a batch is past a limit. The batch gives no result, and may be tried again without that post."""

    def __init__(self, message: str, request: Request | None = None) -> None:
        super().__init__(message)
        self.request = request


class Reader:
    def __init__(self, vocab: Vocab) -> None:
        self._tokenizer = BatchTokenizer(vocab)

    def read(self, requests: Sequence[Request]) -> list[Reading]:
        """Raises `PostLimitError` for a text past `MAX_CHARACTERS`."""
        for request in requests:
            if len(request.text) > MAX_CHARACTERS:
                message = f"the text has {len(request.text):,} characters; the limit is {MAX_CHARACTERS:,}"
                raise PostLimitError(message, request)
        docs = self._tokenizer.read([(request.text, request.links) for request in requests])
        return [
            Reading(request, doc, *language_and_words(doc, request.language))
            for request, doc in zip(requests, docs, strict=True)
        ]
