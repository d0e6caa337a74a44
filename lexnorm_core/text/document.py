"""A post cut into words and the gaps between them."""

import re
from collections.abc import Iterator, Set
from functools import cached_property
from itertools import accumulate

from lexnorm_core.text.casing import respell
from lexnorm_core.text.edits import Edit, Evidence
from lexnorm_core.text.protected import ENTITY_BLANK, find_protected

MAX_WORD_LENGTH = 40
STOP, PAUSE, NUMBER = ".", ",", "0"

# Accents and invisible joiners sit inside a word: the letters on either side are not words of their own.
_LETTER = r"[\w\u0300-\u036f\xad\u200b-\u200d\u2060\ufffd]"
_split_any = re.compile(rf"({_LETTER}++(?:'{_LETTER}++)*+)").split
_split_ascii = re.compile(r"([a-z0-9_]++(?:'[a-z0-9_]++)*+)").split
_has_stop = re.compile(r"[.!?\n]").search
_is_prose_gap = re.compile(r"""[-–—/,.…!?;:()\[\]"“”'‘&+]*""").fullmatch
_is_plain = re.compile(r"[a-z]+(?:'[a-z]+)?").fullmatch


class Document:
    """`words` are in lower case. `gaps[i]` comes before `words[i]`, and one more gap ends the text."""

    def __init__(self, text: str, community: str | None = None) -> None:
        self.text = text
        self.community = community
        self.spans, self.prose = find_protected(text)
        # "İ" is the one character whose lower case is longer, which would shift the offsets.
        folded = self.prose.replace("’", "'").replace("İ", "ı").lower()
        self._parts = (_split_ascii if folded.isascii() else _split_any)(folded)
        self.words: list[str] = self._parts[1::2]
        self.gaps: list[str] = self._parts[::2]
        self.vocabulary = set(self.words)

    @cached_property
    def _ends(self) -> list[int]:
        return list(accumulate(map(len, self._parts)))

    @cached_property
    def is_chatter(self) -> bool:
        """Whether the post has a handle or a hashtag. Such posts hold more names and coinages."""
        return any(span.kind in ("handle", "hashtag") for span in self.spans)

    def span(self, first: int, last: int | None = None) -> tuple[int, int]:
        return self._ends[2 * first], self._ends[2 * (first if last is None else last) + 1]

    def written(self, first: int, last: int | None = None) -> str:
        """The words as the writer typed them."""
        start, end = self.span(first, last)
        return self.text[start:end]

    def positions(self, wanted: Set[str]) -> list[int]:
        found = self.vocabulary & wanted
        return [position for position, word in enumerate(self.words) if word in found] if found else []

    def countable(self) -> frozenset[str]:
        """The distinct words made of English letters alone. Numbers, codes and protected spans are not counted."""
        words = filter(str.isalpha, filter(str.isascii, self.vocabulary))
        too_long = max(map(len, self.vocabulary), default=0) > MAX_WORD_LENGTH
        return frozenset((word for word in words if len(word) <= MAX_WORD_LENGTH) if too_long else words)

    def edit(self, first: int, last: int, words: str, kind: str, confidence: float, evidence: Evidence) -> Edit:
        """An edit that turns a run of words into `words`, in the writer's case."""
        start, end = self.span(first, last)
        original = self.text[start:end]
        return Edit(start, end, original, respell(original, words), kind, confidence, evidence)

    def joiners(self, first: int, last: int) -> tuple[str, str]:
        """The punctuation that ties a run of words to the words before and after, as "-" does in "b-cell"."""
        before, after = self.gaps[first], self.gaps[last + 1]
        if before == " " and after == " ":
            return "", ""
        return (
            before if first and _is_solid(before) else "",
            after if last + 1 < len(self.words) and _is_solid(after) else "",
        )

    def is_prose(self, position: int) -> bool:
        """Whether a word is plain letters, and no part of a code ("5-FU"), a formula or a censored word."""
        word = self.words[position]
        if len(word) > MAX_WORD_LENGTH or not _is_plain(word):
            return False
        if self.spans and ENTITY_BLANK in self.gaps[position][-1:] + self.gaps[position + 1][:1]:
            return False
        joiners = "".join(self.joiners(position, position))
        if not joiners:
            return True
        in_code = len(word) < 6 and "-" in joiners and NUMBER in self.context(position, position)[1:3]
        return not in_code and bool(_is_prose_gap(joiners))

    def is_shouted(self, position: int) -> bool:
        """Whether the words around one are in capitals, so that its own capitals mark no acronym."""
        near = [at for at in range(max(position - 2, 0), min(position + 3, len(self.words))) if at != position]
        written = [word for word in map(self.written, near) if len(word) > 1 and word.isalpha()]
        capitals = [word for word in written if word.isupper()]
        return 2 * len(capitals) > len(written) or any(len(word) > 5 for word in capitals)

    def context(self, first: int, last: int) -> tuple[str, str, str, str]:
        """Two tokens on each side of a run of words, in reading order. See `tokens`."""
        words, gaps = self.words, self.gaps
        if (
            first > 1
            and last + 2 < len(words)
            and gaps[first - 1] == gaps[first] == gaps[last + 1] == gaps[last + 2] == " "
        ):
            return _token(words[first - 2]), _token(words[first - 1]), _token(words[last + 1]), _token(words[last + 2])
        near_left, far_left = self._two_tokens(first, -1)
        return (far_left, near_left, *self._two_tokens(last, 1))

    def _two_tokens(self, position: int, step: int) -> tuple[str, str]:
        found: list[str] = []
        while len(found) < 2:
            mark = _mark(self.gaps[position + (step > 0)])
            position += step
            if mark == STOP or not 0 <= position < len(self.words):
                found += [STOP, STOP]
            else:
                found += [mark, _token(self.words[position])] if mark else [_token(self.words[position])]
        return found[0], found[1]

    def tokens(self) -> Iterator[str]:
        """The words, with `NUMBER` for any that starts with a digit and `STOP` or `PAUSE` for punctuation."""
        for position, word in enumerate(self.words):
            if position and (mark := _mark(self.gaps[position])):
                yield mark
            yield _token(word)
        yield STOP


def _is_solid(gap: str) -> bool:
    return gap.split() == [gap]


def _token(word: str) -> str:
    return NUMBER if word[0].isdigit() else word


def _mark(gap: str) -> str:
    if gap == "-" or not gap.strip(" \"'“”‘*"):
        return ""
    return STOP if _has_stop(gap) else PAUSE
