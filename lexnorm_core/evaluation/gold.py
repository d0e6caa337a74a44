"""Posts whose errors are labelled."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from lexnorm_core.errors import LexnormError

ERROR_KINDS = ("nonword", "realword", "split", "merge", "optional")


@dataclass(frozen=True)
class Mistake:
    start: int
    end: int
    accepted: tuple[str, ...]
    kind: str


@dataclass(frozen=True)
class GoldPost:
    text: str
    mistakes: tuple[Mistake, ...]
    #: Whether every word was judged, so that an unlabelled word is known to be right.
    complete: bool = True
    community: str | None = None


def parse_gold(records: Iterable[Mapping[str, Any]]) -> list[GoldPost]:
    posts = []
    for number, record in enumerate(records, 1):
        try:
            posts.append(_parse(record))
        except KeyError as error:
            raise LexnormError(f"labelled post {number} has no field {error}") from error
        except (TypeError, ValueError) as error:
            raise LexnormError(f"labelled post {number}: {error}") from error
    if not posts:
        raise LexnormError("there are no labelled posts")
    return posts


def _parse(record: Mapping[str, Any]) -> GoldPost:
    text = record["text"]
    if not isinstance(text, str):
        raise TypeError("text is not a string")
    mistakes = []
    for error in record["errors"]:
        start = int(error["start"])
        end = int(error["end"])
        accepted = error["gold"]
        kind = error["kind"]
        if not 0 <= start < end <= len(text):
            raise ValueError(f"the span {start} to {end} is not inside the text")
        if kind not in ERROR_KINDS:
            raise ValueError(f"kind must be one of {', '.join(ERROR_KINDS)}")
        if not isinstance(accepted, list) or not all(isinstance(spelling, str) for spelling in accepted):
            raise TypeError("gold is not a list of spellings")
        mistakes.append(Mistake(start, end, tuple(accepted), kind))
    return GoldPost(text, tuple(mistakes), bool(record.get("complete", True)), record.get("community"))
