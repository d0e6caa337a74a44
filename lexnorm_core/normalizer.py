"""Text in, edits out."""

import threading
from collections.abc import Collection, Iterable
from copy import deepcopy
from functools import cached_property
from typing import Any, TypeVar, cast

from lexnorm_core.counts.rolling import RollingCounts
from lexnorm_core.counts.table import Counts
from lexnorm_core.errors import LexnormError, LimitError
from lexnorm_core.options import Options
from lexnorm_core.pipeline.batches import in_batches
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.pipeline.reading import PostLimitError, Request
from lexnorm_core.result import Result
from lexnorm_core.util.arguments import as_entries, checked_text, is_missing, unless_missing

T = TypeVar("T")


class Normalizer:
    """Reads `counts` and never changes them. One normalizer serves one thread at a time."""

    def __init__(self, options: Options | None = None, counts: RollingCounts | Counts | None = None) -> None:
        self.options = options or Options()
        self._counts = counts.table if isinstance(counts, RollingCounts) else counts or Counts()
        self._protected = self.options.protected
        self._pipeline = Pipeline(self.options, self._counts)

    def __reduce__(self) -> tuple[Any, ...]:
        """The word lists and models are not pickled: the other process has its own."""
        return type(self), (self.options, self._counts), {"protected": list(self._protected)}

    def __setstate__(self, state: dict[str, list[str]]) -> None:
        self.protect(state["protected"])

    def manifest(self) -> dict[str, Any]:
        """Returns what stands behind the `produced_by` of this normalizer's results."""
        return deepcopy(self._pipeline.manifest)

    def protect(self, words: Collection[str]) -> None:
        """Replaces the words and phrases that are never changed."""
        entries = list(as_entries(words))
        self._pipeline.protect(entries)
        self._protected = entries

    def normalize(
        self, text: str, community: str | None = None, *, language: str | None = None, links: Collection[str] = ()
    ) -> Result:
        """Corrects one text.

        `language` is the platform's tag, and `links` are the pieces of the text that it has marked as links.
        Raises `LimitError` for a text that is too long, or needs too many edits.
        """
        request = Request(checked_text(text), unless_missing(community), unless_missing(language), as_entries(links))
        return self._pipeline.normalize([request])[0]

    def normalize_many(self, texts: Iterable[str], community: str | Iterable[str | None] | None = None) -> list[Result]:
        """Does `normalize` for each text, but quicker. `community` is one for all, or one for each.

        A missing value, such as None or NaN, is read as an empty text.
        """
        if isinstance(texts, str):
            raise LexnormError("normalize_many takes a list of texts, not one string")
        texts = list(texts)
        communities: list[Any] = [community] * len(texts)
        if isinstance(community, Iterable) and not isinstance(community, str):
            communities = list(community)
        if len(communities) != len(texts):
            raise LexnormError(f"there are {len(texts):,} texts and {len(communities):,} communities")
        requests: list[Request] = []
        results: list[Result] = []
        try:
            for text, name in zip(texts, communities, strict=True):
                requests.append(Request("" if is_missing(text) else checked_text(text), unless_missing(name)))
        except LexnormError as error:
            raise LexnormError(f"text {len(requests)}, counting from 0: {error}") from None
        try:
            for batch in in_batches(requests, lambda request: len(request.text)):
                results += self._pipeline.normalize(batch)
        except PostLimitError as error:
            number = [request is error.request for request in requests].index(True)
            raise LimitError(f"text {number}, counting from 0: {error}") from None
        return results


class _OfThread(threading.local):
    @cached_property
    def normalizer(self) -> Normalizer:
        return Normalizer()


_of_thread = _OfThread()


def normalize(text: T) -> T:
    """Returns a text as the default options correct it. A missing value, such as None or NaN, is returned as it is."""
    if is_missing(text):
        return text
    return cast("T", _of_thread.normalizer.normalize(checked_text(text)).normalized)
