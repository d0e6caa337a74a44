"""A post cut into words and the gaps between them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence, Set
from itertools import accumulate, compress, count

from lexnorm_core.text.casing import respell
from lexnorm_core.text.edits import Edit, Evidence, apply_edits
from lexnorm_core.text.links import Span
from lexnorm_core.text.offsets import carry, ranges_of
from lexnorm_core.text.protected import ENTITY_BLANK, find_protected

MAX_WORD_LENGTH = 40
_LONG_POST, _LONGEST_SENTENCE = 2000, 60
STOP, PAUSE, NUMBER = ".", ",", "0"

# Accents and invisible joiners sit inside a word: the letters on either side are not words of their own.
_LETTER = r"[\w\u0300-\u036f\xad\u200b-\u200d\u2060\ufffd]"
_split_any = re.compile(rf"({_LETTER}++(?:'{_LETTER}++)*+)").split
_split_ascii = re.compile(r"([a-z0-9_]++(?:'[a-z0-9_]++)*+)").split
_has_stop = re.compile(r"[.!?\n]").search
_is_prose_gap = re.compile(r"""[-–—/,.…!?;:()\[\]"“”'‘&+]*""").fullmatch
_is_phrase = re.compile(r"[A-Za-z]+(?:[ '][A-Za-z]+)*").fullmatch
is_plain = re.compile(r"[a-z]+(?:'[a-z]+)?").fullmatch


class Document:
    """`words` are in lower case. `gaps[i]` comes before `words[i]`, and one more gap ends the text."""

    def __init__(
        self, text: str, community: str | None = None, plain: Set[str] = frozenset(), links: Collection[str] = ()
    ) -> None:
        """No step will ask for the `plain` words, which are most of a post. They must be countable.

        `links` are pieces of the text that its platform has marked as links.
        """
        self.community = community
        self._plain, self._links = plain, links
        spans, prose = find_protected(text, links)
        # "İ" is the one character whose lower case is longer, which would shift the offsets.
        folded = prose.replace("’", "'").replace("İ", "ı").lower()
        #: Curly apostrophes aside.
        self.is_ascii = folded.isascii()
        #: False in a view for steps that have already seen all the punctuation and markup.
        self.has_new_gaps = True
        self._span_kinds = {span.kind for span in spans}
        self._hold(text, prose, spans, (_split_ascii if self.is_ascii else _split_any)(folded))

    def _hold(self, text: str, prose: str, spans: list[Span], parts: list[str]) -> None:
        self.text, self.prose, self.spans, self._parts = text, prose, spans, parts
        self.words, self.gaps = parts[1::2], parts[::2]
        self.vocabulary = set(self.words)
        self.notable = self.vocabulary - self._plain
        # Filled when first needed.
        self._ends: list[int] = []
        self._notable_at: list[int] = []
        #: The positions of the words that the last edits put in. None if the text was read afresh.
        self._new_at: list[int] | None = None

    def edited(self, edits: Sequence[Edit]) -> "Document":
        """The document of the edited text. Where plain words replace free-standing ones, nothing is read again."""
        text, parts, ends = apply_edits(self.text, edits), list[str](), self._all_ends()
        copied, new_at = 0, list[int]()
        for edit in edits:
            at = bisect_left(ends, edit.end)
            is_one_word = at % 2 and (ends[at - 1], ends[at]) == (edit.start, edit.end)
            if not (is_one_word and _is_phrase(edit.replacement) and self._stands_free(at)):
                return Document(text, self.community, self._plain, self._links)
            parts += self._parts[copied:at]
            first = len(parts) // 2
            parts += _split_ascii(edit.replacement.lower())[1:-1]
            new_at += range(first, len(parts) // 2)
            copied = at + 1
        parts += self._parts[copied:]
        document = self._copy()
        if self.spans:
            ranges = ranges_of(edits)
            spans = [Span(*carry(start, end, *ranges), kind) for start, end, kind in self.spans]
            document._hold(text, apply_edits(self.prose, edits), spans, parts)
        else:
            document._hold(text, text, [], parts)
        document._new_at = new_at
        return document

    def near_last_edits(self, reach: int) -> "Document":
        """A view in which only the words near the last edits are notable, for steps that have seen the others."""
        if self._new_at is None:
            return self
        words, view = self.words, self._copy()
        near = self.positions_near(self._new_at, reach)
        view._notable_at = sorted(at for at in near if words[at] in self.notable)
        view.notable = {words[at] for at in view._notable_at}
        view.has_new_gaps = False
        return view

    def _copy(self) -> "Document":
        copy = object.__new__(Document)
        copy.__dict__.update(self.__dict__)
        return copy

    def _all_ends(self) -> list[int]:
        """Filled in place, so that views share it."""
        if not self._ends:
            self._ends += accumulate(map(len, self._parts))
        return self._ends

    def _stands_free(self, at: int) -> bool:
        before, after = self._parts[at - 1], self._parts[at + 1]
        is_open_before = not before or before[-1].isspace()
        return is_open_before and (not after or after[0].isspace() or after[1:2].isspace())

    @property
    def is_chatter(self) -> bool:
        """Whether the post has a handle or a hashtag. Such posts hold more names and coinages."""
        return "handle" in self._span_kinds or "hashtag" in self._span_kinds

    def span(self, first: int, last: int | None = None) -> tuple[int, int]:
        ends = self._ends or self._all_ends()
        return ends[2 * first], ends[2 * (first if last is None else last) + 1]

    def position_at(self, offset: int) -> int:
        """Of the word that holds an offset or, from a gap, of the word after it. The last gap gives the last word."""
        return min(bisect_right(self._all_ends(), offset) // 2, len(self.words) - 1)

    def written(self, first: int, last: int | None = None) -> str:
        """The words as the writer typed them."""
        ends = self._ends or self._all_ends()
        return self.text[ends[2 * first] : ends[2 * (first if last is None else last) + 1]]

    def positions(self, wanted: Set[str]) -> list[int]:
        if self.notable.isdisjoint(wanted):
            return []
        words = self.words
        self._notable_at = self._notable_at or list(compress(count(), map(self.notable.__contains__, words)))
        return [position for position in self._notable_at if words[position] in wanted]

    def positions_near(self, positions: Iterable[int], reach: int) -> set[int]:
        """These, and those of the `reach` words on either side of each."""
        end = len(self.words)
        return {at for middle in positions for at in range(max(0, middle - reach), min(end, middle + reach + 1))}

    def countable(self) -> frozenset[str]:
        """The distinct words made of English letters alone. Numbers, codes and protected spans are not counted."""
        others = [
            word for word in self.notable if not (word.isalpha() and word.isascii()) or len(word) > MAX_WORD_LENGTH
        ]
        return frozenset(self.vocabulary).difference(others)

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
        if len(word) > MAX_WORD_LENGTH or not is_plain(word):
            return False
        if self.spans and ENTITY_BLANK in self.gaps[position][-1:] + self.gaps[position + 1][:1]:
            return False
        # The "n" of a written "\n" is not part of the word.
        if self.gaps[position].endswith("\\"):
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
        return 0 < len(capitals) == len(written) or any(len(word) > 5 for word in capitals)

    def is_beside_capital(self, first: int, last: int) -> bool:
        """Whether a neighbour is capitalized inside its sentence, as the parts of a name are."""
        words, gaps = self.words, self.gaps
        before = [first - 1] if first > 1 and gaps[first] == gaps[first - 1] == " " else []
        after = [last + 1] if last + 1 < len(words) and gaps[last + 1] == " " else []
        return any(self.written(at).istitle() and words[at] != "i" for at in before + after)

    def repeats(self, word: str) -> bool:
        """In a very long post that says little, and looking would take long."""
        return len(self.words) < _LONG_POST and self.words.count(word) > 1

    def context(self, first: int, last: int) -> tuple[str, str, str, str]:
        """Two tokens on each side of a run of words, in reading order. See `tokens`."""
        words, gaps = self.words, self.gaps
        if (
            first > 1
            and last + 2 < len(words)
            and gaps[first - 1] == gaps[first] == gaps[last + 1] == gaps[last + 2] == " "
        ):
            around = words[first - 2], words[first - 1], words[last + 1], words[last + 2]
            if "".join(around).isalpha():
                return around
            return _token(around[0]), _token(around[1]), _token(around[2]), _token(around[3])
        near_left, far_left = self._two_tokens(first, -1)
        return (far_left, near_left, *self._two_tokens(last, 1))

    def _two_tokens(self, position: int, step: int) -> tuple[str, str]:
        found: list[str] = []
        while len(found) < 2:
            mark = mark_in(self.gaps[position + (step > 0)])
            position += step
            if mark == STOP or not 0 <= position < len(self.words):
                found += [STOP, STOP]
            else:
                found += [mark, _token(self.words[position])] if mark else [_token(self.words[position])]
        return found[0], found[1]

    def window(self, first: int, last: int, reach: int) -> list[str]:
        """As `context`, but `reach` tokens on each side, which go on into the next sentence."""
        return self._tokens_from(first, -1, reach)[::-1] + self._tokens_from(last, 1, reach)

    def _tokens_from(self, position: int, step: int, reach: int) -> list[str]:
        found: list[str] = []
        while len(found) < reach and 0 <= position + step < len(self.words):
            gap = self.gaps[position + (step > 0)]
            if gap != " " and (mark := mark_in(gap)):
                found.append(mark)
            position += step
            found.append(_token(self.words[position]))
        return (found + [STOP] * reach)[:reach]

    def sentence_end(self, position: int) -> str:
        """The gap that ends the sentence of a word. In an endless sentence it is not looked for far."""
        gaps = self.gaps[position + 1 : position + _LONGEST_SENTENCE]
        return next((gap for gap in gaps if gap != " " and _has_stop(gap)), "")

    def sentence_start(self, position: int) -> int:
        earliest = max(0, position - _LONGEST_SENTENCE)
        return next((at for at in range(position, earliest, -1) if _has_stop(self.gaps[at])), earliest)

    def tokens(self) -> Iterator[str]:
        """The words, with `NUMBER` for any that starts with a digit and `STOP` or `PAUSE` for punctuation."""
        for position, word in enumerate(self.words):
            if position and (mark := mark_in(self.gaps[position])):
                yield mark
            yield _token(word)
        yield STOP


def _is_solid(gap: str) -> bool:
    return gap.split() == [gap]


def _token(word: str) -> str:
    return NUMBER if word[0].isdigit() else word


def mark_in(gap: str) -> str:
    """`STOP`, `PAUSE`, or nothing for a gap that only parts two words."""
    if gap == "-" or not gap.strip(" \xa0\"'“”‘*"):
        return ""
    return STOP if _has_stop(gap) else PAUSE
