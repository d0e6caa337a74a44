"""Says what a post adds to the counts, or why it adds nothing. Files, the library and the service all ask here."""

import re
import time
from collections.abc import Iterable
from enum import Enum, auto
from hashlib import blake2b
from itertools import pairwise
from typing import Literal, NamedTuple

from lexnorm_core.counts.clock import WindowClock
from lexnorm_core.counts.window import STANDING, Bucket, Window
from lexnorm_core.counts.writers import Marks, mark_of
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.text.protected_spans import find_protected
from lexnorm_core.text.scripts import ENGLISH_CODE
from lexnorm_core.text.spans import Span
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import UNCOMMON
from lexnorm_core.tokens.language_detection import detect_language

Uncounted = Literal["repost", "unreadable_time", "other_language", "no_words", "future", "before_window", "repeat"]

# A text is a repeat if it is among this many of the last. Up to twice as many are remembered.
_REMEMBERED_TEXTS = 100_000
_is_eponym = re.compile(r"[a-z]{4,38}'s").fullmatch
_SPACING = b" \t\n\r\f\v\0"
_DROP_INVISIBLE = dict.fromkeys(map(ord, "\xad\u200b\u200c\u200d\u2060\ufeff"))


class Dating(Enum):
    """Where a post's time is from."""

    #: The post itself. One that gives no time joins the newest bucket.
    OWN = auto()
    #: Its Kafka record, since the post has none.
    BORROWED = auto()
    #: The post gives a time that cannot be read.
    UNREADABLE = auto()
    #: Its time does not matter, since it never expires.
    STANDING = auto()


class CountedPost(NamedTuple):
    """All that counting needs to know of a post."""

    #: Of its text, by `checksum_of_text`.
    checksum: int
    #: These two are as `language_and_words` gives them.
    language: str
    words: frozenset[str]
    community: str | None = None
    created_at: float | None = None
    dating: Dating = Dating.OWN
    #: Its author, or else its id. With neither, each text has a writer of its own.
    writer: str | None = None
    is_repost: bool = False


class Addition(NamedTuple):
    """What one post adds."""

    bucket: Bucket
    community: str | None
    #: Everyday words say nothing about a community, so they are counted for all together.
    everyday: frozenset[str]
    #: The other words. They are sorted, since their order decides which of them a full bucket drops.
    uncommon: list[str]
    #: The writer's mark on each unlisted word.
    marks: dict[str, Marks]


class Counting:
    """Takes the posts of one feed in order. It remembers their recent texts, and where their times have got to."""

    def __init__(self, window: Window) -> None:
        self._window = window
        self._lexicon = default_lexicon()
        self.clock = WindowClock(window)
        #: Borrowed times have a window of their own, so that they never expire a dated post.
        self.borrowed_clock = WindowClock(window)
        self._newer_texts: set[int] = set()
        self._older_texts: set[int] = set()

    def __getstate__(self) -> dict[str, object]:
        """Leaves out the lexicon: the other process has its own."""
        return {name: value for name, value in vars(self).items() if name != "_lexicon"}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state, _lexicon=default_lexicon())

    def addition_of(self, post: CountedPost) -> Addition | Uncounted:
        """Returns what the next post adds, or why it adds nothing. One that counts may move the window on."""
        if post.is_repost:
            return "repost"
        if post.dating is Dating.UNREADABLE:
            return "unreadable_time"
        if post.language != ENGLISH_CODE:
            return "other_language"
        if not post.words:
            return "no_words"

        clock = self.borrowed_clock if post.dating is Dating.BORROWED else self.clock
        bucket: Bucket = STANDING if post.dating is Dating.STANDING else clock.newest
        dated = None
        if post.created_at is not None and bucket != STANDING:
            bucket = dated = self._window.bucket_of(post.created_at, time.time())
            if dated is None:
                return "future"
            if self._window.has_expired(dated, clock.newest):
                return "before_window"
        if self._is_repeat(post.checksum):
            return "repeat"
        if dated is not None:
            clock.observe(dated)

        uncommon = post.words - self._lexicon.everyday
        writer = str(post.checksum) if post.writer is None else post.writer
        marks = {word: mark_of(word, writer) for word in uncommon - self._lexicon.trusted}
        return Addition(bucket, post.community, post.words - uncommon, sorted(uncommon), marks)

    def forget(self, checksums: Iterable[int]) -> None:
        """Lets texts count again, as those of an aborted transaction must."""
        for checksum in checksums:
            self._newer_texts.discard(checksum)
            self._older_texts.discard(checksum)

    def _is_repeat(self, checksum: int) -> bool:
        if checksum in self._newer_texts or checksum in self._older_texts:
            return True
        self._newer_texts.add(checksum)
        if len(self._newer_texts) >= _REMEMBERED_TEXTS:
            self._older_texts = self._newer_texts
            self._newer_texts = set()
        return False


def language_and_words(doc: Doc, tag: str | None = None) -> tuple[str, frozenset[str]]:
    """Returns a post's language, and the words to count. `tag` is the language that its platform gives."""
    language = detect_language(doc, tag)
    if language != ENGLISH_CODE:
        return language, frozenset()
    words = doc.countable()
    others = _eponyms(doc) + _written_apart(doc, words)
    return language, words.union(others) if others else words


def _eponyms(doc: Doc) -> list[str]:
    """Returns the words such as "Reiter's" that the background lacks. No other word with an apostrophe is counted."""
    lexicon = doc.vocab.lexicon
    possessives = [word for word in doc.words_with(UNCOMMON) if word.endswith("'s") and word not in lexicon.familiar]
    return [word for word in possessives if _is_eponym(word) and word[:-2] not in lexicon.everyday]


def _written_apart(doc: Doc, words: frozenset[str]) -> list[str]:
    """Returns the pairs such as "hay fever" that could be joined, so that a community can show that it does not."""
    lexicon = doc.vocab.lexicon
    halves = words & lexicon.joinable_words
    possible = {pair for word in halves for pair in lexicon.joinable_pairs[word] if words.issuperset(pair)}
    if not possible:
        return []
    pairs = possible.intersection(pairwise(doc.words))
    return [phrase for phrase in map(" ".join, pairs) if phrase in doc.prose.lower()]


def checksum_of_text(text: str, spans: list[Span] | None = None) -> int:
    """Texts that differ only in links, handles, case or spacing have the same checksum.

    `spans` are its protected spans, if they are known.
    """
    if spans is None:
        spans, _ = find_protected(text)
    pieces = []
    copied = 0
    for start, end, kind in spans:
        if kind not in ("hashtag", "entity"):
            pieces.append(text[copied:start])
            copied = end
    text = "".join([*pieces, text[copied:]])
    if not text.isascii() and not text.replace("\n", "").isprintable():
        text = "".join(text.translate(_DROP_INVISIBLE).split())
    letters = text.lower().encode(errors="replace").translate(None, _SPACING)
    return int.from_bytes(blake2b(letters, digest_size=8).digest())
