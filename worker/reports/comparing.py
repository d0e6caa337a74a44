"""Compares two outputs of Lexnorm, post by post."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from lexnorm_core import LexnormError
from lexnorm_core.text.excerpts import around

Message = dict[str, Any]

# The table shows the first example of a difference, and `--json` has one more to check it against.
_MAX_EXAMPLES = 2
# On each side of the edit, so that an example fits in a terminal's table.
_CONTEXT_CHARACTERS = 40
# Enough to tell two texts apart that share an id.
_CHECKSUM_BYTES = 8


class _Change(NamedTuple):
    """An edit, or a mention, whose `becomes` is its product."""

    kind: str
    start: int
    end: int
    becomes: str


class _Difference(NamedTuple):
    """A change that only one output has, wherever it stands."""

    side: str
    kind: str
    written: str
    replacement: str


class _Post(NamedTuple):
    #: The first output is held in memory, and so only a checksum of each text is.
    checksum: bytes
    changes: tuple[_Change, ...]


class Comparison:
    def __init__(self) -> None:
        self._posts: Counter[str] = Counter()
        self._produced_by: dict[str, set[str]] = {"a": set(), "b": set()}
        self._kinds: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._times: Counter[_Difference] = Counter()
        self._examples: defaultdict[_Difference, list[Message]] = defaultdict(list)

    def run(self, first: Iterable[Message], second: Iterable[Message]) -> None:
        """Posts are paired by id and community, in any order. Those that share both are paired in their order."""
        waiting: defaultdict[tuple[str, str], list[_Post]] = defaultdict(list)
        for number, message in enumerate(first, 1):
            post = self._read(message, "a", number)
            waiting[_key(message)].append(post)
        for posts in waiting.values():
            posts.reverse()
        for number, message in enumerate(second, 1):
            post = self._read(message, "b", number)
            partners = waiting.get(_key(message))
            if not partners:
                self._posts["only_b"] += 1
                continue
            partner = partners.pop()
            if partner.checksum != post.checksum:
                self._posts["other_text"] += 1
            else:
                self._compare(message, set(partner.changes), set(post.changes))
        self._posts["only_a"] = sum(map(len, waiting.values()))

    def figures(self, limit: int) -> Message:
        sides = ("both", "only_a", "only_b")
        commonest = sorted(self._times, key=lambda difference: (-self._times[difference], difference))[:limit]
        differences = [
            difference._asdict() | {"times": self._times[difference], "examples": self._examples[difference]}
            for difference in commonest
        ]
        return {
            "produced_by": {side: sorted(found) for side, found in self._produced_by.items()},
            "posts": {name: self._posts[name] for name in ("same", "different", "other_text", "only_a", "only_b")},
            "by_kind": {kind: {side: found[side] for side in sides} for kind, found in sorted(self._kinds.items())},
            "by_edit": differences,
        }

    def _read(self, message: Message, side: str, number: int) -> _Post:
        try:
            changes = [
                _Change(one["kind"], int(one["start"]), int(one["end"]), one["replacement"]) for one in message["edits"]
            ]
            mentions = filter(_is_mention, message.get("mentions") or ())
            changes += [_Change("mention", int(one["start"]), int(one["end"]), one["term"]) for one in mentions]
            text = message["text"].encode(errors="surrogatepass")
        except (KeyError, TypeError, ValueError, AttributeError):
            cause = f"record {number:,} of {side.upper()} is not a normalized post"
            raise LexnormError(f"{cause}: compare takes the JSON Lines that Lexnorm writes") from None
        self._produced_by[side].add(str(message.get("produced_by", "unknown")))
        checksum = hashlib.blake2b(text, digest_size=_CHECKSUM_BYTES).digest()
        return _Post(checksum, tuple(changes))

    def _compare(self, message: Message, first: set[_Change], second: set[_Change]) -> None:
        self._posts["same" if first == second else "different"] += 1
        for change in first & second:
            self._kinds[change.kind]["both"] += 1
        for change in sorted(first ^ second):
            self._count_difference(message, change, "only_a" if change in first else "only_b")

    def _count_difference(self, message: Message, change: _Change, side: str) -> None:
        text = message["text"]
        written = text[change.start : change.end]
        difference = _Difference(side, change.kind, written.lower(), change.becomes.lower())
        self._kinds[change.kind][side] += 1
        self._times[difference] += 1
        examples = self._examples[difference]
        if len(examples) < _MAX_EXAMPLES:
            before, after = around(text, change.start, change.end, _CONTEXT_CHARACTERS)
            examples.append({"id": message.get("id"), "excerpt": f"{before}[{written}]{after}"})


def _is_mention(value: Any) -> bool:
    """Without a watch list, a field named "mentions" is the platform's own."""
    return isinstance(value, dict) and {"term", "written"} <= value.keys()


def _key(message: Message) -> tuple[str, str]:
    return str(message.get("id")), str(message.get("community"))
