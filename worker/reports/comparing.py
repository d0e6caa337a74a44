"""Compares two outputs of Lexnorm, post by post."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from lexnorm_core import LexnormError
from lexnorm_core.text.excerpts import around

Message = dict[str, Any]

_EXAMPLES = 2
_REACH = 40


class _Change(NamedTuple):
    """An edit, or a mention, whose `becomes` is its product."""

    kind: str
    start: int
    end: int
    becomes: str


class _Post(NamedTuple):
    #: The first output is held in memory, and so only a checksum of each text is.
    checksum: bytes
    changes: tuple[_Change, ...]


class Comparison:
    def __init__(self) -> None:
        self._posts: Counter[str] = Counter()
        self._produced_by: dict[str, set[str]] = {"a": set(), "b": set()}
        self._kinds: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._times: Counter[tuple[str, str, str, str]] = Counter()
        self._examples: defaultdict[tuple[str, str, str, str], list[Message]] = defaultdict(list)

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
            elif (partner := partners.pop()).checksum != post.checksum:
                self._posts["other_text"] += 1
            else:
                self._compare(message, set(partner.changes), set(post.changes))
        self._posts["only_a"] = sum(map(len, waiting.values()))

    def figures(self, limit: int) -> Message:
        sides = ("both", "only_a", "only_b")
        differences = [
            dict(zip(("side", "kind", "written", "replacement"), key, strict=True))
            | {"times": times, "examples": self._examples[key]}
            for key, times in sorted(self._times.items(), key=lambda item: (-item[1], item[0]))[:limit]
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
            # Without a watch list, a field of this name is the platform's own.
            mentions = [
                one
                for one in message.get("mentions") or ()
                if isinstance(one, dict) and {"term", "written"} <= one.keys()
            ]
            changes += [_Change("mention", int(one["start"]), int(one["end"]), one["term"]) for one in mentions]
            checksum = hashlib.blake2b(message["text"].encode(errors="surrogatepass"), digest_size=8).digest()
        except (KeyError, TypeError, ValueError, AttributeError):
            cause = f"record {number:,} of {side.upper()} is not a normalized post"
            raise LexnormError(f"{cause}: compare takes the JSON Lines that Lexnorm writes") from None
        self._produced_by[side].add(str(message.get("produced_by", "unknown")))
        return _Post(checksum, tuple(changes))

    def _compare(self, message: Message, first: set[_Change], second: set[_Change]) -> None:
        self._posts["same" if first == second else "different"] += 1
        for change in first & second:
            self._kinds[change.kind]["both"] += 1
        text = message["text"]
        for kind, start, end, becomes in sorted(first ^ second):
            side = "only_a" if (kind, start, end, becomes) in first else "only_b"
            self._kinds[kind][side] += 1
            key = side, kind, text[start:end].lower(), becomes.lower()
            self._times[key] += 1
            if len(self._examples[key]) < _EXAMPLES:
                before, after = around(text, start, end, _REACH)
                self._examples[key].append({"id": message.get("id"), "excerpt": f"{before}[{text[start:end]}]{after}"})


def _key(message: Message) -> tuple[str, str]:
    return str(message.get("id")), str(message.get("community"))
