"""One post as words and the gaps between them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate, compress
from typing import NamedTuple

from lexnorm_core.text.casing import respell
from lexnorm_core.text.edits import Edit, Evidence, apply_edits
from lexnorm_core.text.offsets import carry, ranges_of
from lexnorm_core.text.protected_spans import ENTITY_BLANK, find_protected
from lexnorm_core.text.spans import Span
from lexnorm_core.text.tokenizer import NUMBER, STOP, has_stop, mark_in, split, token_of
from lexnorm_core.tokens.flags import COUNTABLE, PLAIN, UNKNOWN
from lexnorm_core.tokens.vocab import ROW, Vocab, default_vocab
from lexnorm_core.util.memo import Memo

# In a post of this many words a repeat says little, and looking for one takes long.
_LONG_POST_WORDS = 2000
# Some writers use no periods, so the search for a sentence's edge stops after this many words.
_MAX_SENTENCE_WORDS = 60
# A word of this length or less that a hyphen ties to a number is part of a code: "5-FU".
_MAX_CODE_LENGTH = 5
# A longer word in capitals is shouted, and is no acronym.
_MAX_ACRONYM_LENGTH = 5
# This many words on each side show whether a writer is shouting.
_SHOUT_REACH = 2

# Punctuation, the bar of a table, and emoji.
_is_prose_gap = re.compile(
    r"""[-–—/,.…!?;:()\[\]"“”'‘&+|\u2600-\u27bf\u2b00-\u2bff\ufe0f\U0001f000-\U0001faff]*"""
).fullmatch
# Plain words, with only spaces and apostrophes between them.
_is_phrase = re.compile(r"[A-Za-z]+(?:[ '][A-Za-z]+)*").fullmatch
_has_space = re.compile(r"\s").search
_ROW_BYTES = ROW.itemsize
# The first byte of each word's row, which holds its flags.
_WORD_ROWS = slice(_ROW_BYTES, None, 2 * _ROW_BYTES)


class TokenEdit(NamedTuple):
    """An edit, with the first and last word that it touches."""

    edit: Edit
    first: int
    last: int
    #: Whether it only replaces those words, whole, with other plain words.
    is_words_only: bool


#: The fields of a `Doc` that follow from its text: `spans`, `prose`, `gaps`, `words` and `rows`. Then come the offsets
#: at which the first gap, the first word, the second gap and so on end, if they are known.
Tokenized = tuple[list[Span], str, list[str], list[str], bytearray, Sequence[int]]


class Doc:
    """A text that is cut into tokens once, and then edited in place.

    A word's position indexes `words`, which are in lower case, and `flags`. `gaps[i]` comes before word `i`, and one
    more gap ends the text. Links, handles and markup are protected `spans`: they are blanked in `prose`, and so lie in
    the gaps.
    """

    __slots__ = (
        "_changed",
        "_cursor",
        "_ends",
        "_links",
        "_vocabulary",
        "flags",
        "gaps",
        "has_new_gaps",
        "new_positions",
        "prose",
        "rows",
        "spans",
        "text",
        "vocab",
        "words",
    )

    def __init__(
        self, text: str, vocab: Vocab | None = None, links: Collection[str] = (), tokenized: Tokenized | None = None
    ) -> None:
        """`links` are the pieces of the text that its platform has marked as links."""
        self.text = text
        self.vocab = vocab or default_vocab()
        self._links = links
        spans, prose, gaps, words, rows, ends = tokenized or self._tokenize()
        self.spans = spans
        self.prose = prose
        self.gaps = gaps
        self.words = words
        #: The vocab's row for the first gap, the first word, the second gap and so on.
        self.rows = rows
        #: The positions of the words that the last `apply` put in.
        self.new_positions: Sequence[int] = ()
        #: Whether the last `apply` may have changed punctuation or markup. In a new doc, all of it is new.
        self.has_new_gaps = True
        #: Holds 1 for each word that an edit has put in since `track_changes` was called.
        self._changed: bytearray | None = None
        self._reset(ends)

    def _tokenize(self) -> Tokenized:
        spans, prose = find_protected(self.text, self._links)
        tokens = split(prose)
        gaps = tokens[::2]
        words = tokens[1::2]
        return spans, prose, gaps, words, bytearray(self.vocab.rows_of(tokens)), ()

    def copy(self) -> "Doc":
        """Returns a doc that can be edited while this one stays as it is."""
        tokenized = (self.spans, self.prose, self.gaps.copy(), self.words.copy(), self.rows.copy(), self._ends)
        return Doc(self.text, self.vocab, self._links, tokenized)

    def with_text(self, text: str) -> "Doc":
        """Returns a doc of another text of the same post."""
        return Doc(text, self.vocab, self._links)

    def _reset(self, ends: Sequence[int] = ()) -> None:
        self.flags = self.rows[_WORD_ROWS]
        # Few words need their offsets. So those are counted from the word last asked for, at this position and offset.
        self._cursor = (0, len(self.gaps[0]))
        self._ends = ends
        self._vocabulary: frozenset[str] | None = None

    # Editing

    def edit(self, first: int, last: int, words: str, kind: str, confidence: float, evidence: Evidence) -> TokenEdit:
        """Returns an edit that turns a run of words into `words`, in the writer's case."""
        start, end = self.span(first, last)
        original = self.text[start:end]
        edit = Edit(start, end, original, respell(original, words), kind, confidence, evidence)
        before = self.gaps[first]
        after = self.gaps[last + 1]
        stands_free = before == after == " " or _stands_free(before, after)
        return TokenEdit(edit, first, last, stands_free and bool(_is_phrase(words)))

    def locate(self, edit: Edit) -> TokenEdit:
        """Finds the words that any edit touches. One in a gap touches the words on its two sides."""
        ends = self._token_ends()
        first = (bisect_right(ends, edit.start) - 1) // 2
        last = bisect_left(ends, edit.end) // 2
        return TokenEdit(edit, max(0, first), min(len(self.words) - 1, last), is_words_only=False)

    def apply(self, edits: Sequence[TokenEdit]) -> None:
        """Makes sorted edits that do not overlap. Only the tokens that they touch are replaced."""
        plain = [one.edit for one in edits]
        self.text = apply_edits(self.text, plain)
        self.has_new_gaps = not all([one.is_words_only for one in edits])
        if self.has_new_gaps:
            self._replace_with_gaps(edits)
        else:
            self._replace_words(edits)
            self._move_spans(plain)
        self._reset()

    def _move_spans(self, edits: list[Edit]) -> None:
        if not self.spans:
            self.prose = self.text
            return
        before, after = ranges_of(edits)
        self.spans = [Span(*carry(start, end, before, after), kind) for start, end, kind in self.spans]
        self.prose = apply_edits(self.prose, edits)

    def _replace_words(self, edits: Sequence[TokenEdit]) -> None:
        new_positions: list[int] = []
        # How many words the earlier edits have added.
        added = 0
        for edit, old_first, old_last, _ in edits:
            words, gaps, rows = self.vocab.phrases[edit.replacement]
            first = old_first + added
            end = old_last + added + 1
            self.words[first:end] = words
            self.gaps[first + 1 : end] = gaps
            self.rows[(2 * first + 1) * _ROW_BYTES : 2 * end * _ROW_BYTES] = rows
            if self._changed is not None:
                self._changed[first:end] = b"\1" * len(words)
            new_positions += range(first, first + len(words))
            added += len(words) - (end - first)
        self.new_positions = new_positions

    def _replace_with_gaps(self, edits: Sequence[TokenEdit]) -> None:
        """Such edits can join or part words, and make or end a protected span."""
        old_prose = self.prose
        self.spans, self.prose = find_protected(self.text, self._links)
        if not self._replace_runs(edits, old_prose):
            # Decoding "&lt;b&gt;" has made a tag, which takes in words that no edit touched.
            self._replace_run(0, len(self.words) - 1, split(self.prose))

    def _replace_runs(self, edits: Sequence[TokenEdit], old_prose: str) -> bool:
        """Cuts each edited run into tokens again. Returns False if the prose between the runs has changed too."""
        ends = self._token_ends()
        # Where the last run ended, in the old prose and in the new.
        old_end = 0
        new_end = 0
        # How many words the earlier runs have added.
        added = 0
        for first, last, growth in _runs_of(edits):
            old_start = ends[2 * first] - len(self.gaps[first + added])
            new_start = new_end + old_start - old_end
            if old_prose[old_end:old_start] != self.prose[new_end:new_start]:
                return False
            old_end = ends[2 * last + 2]
            new_end = new_start + old_end - old_start + growth
            added += self._replace_run(first + added, last + added, split(self.prose[new_start:new_end]))
        return old_prose[old_end:] == self.prose[new_end:]

    def _replace_run(self, first: int, last: int, tokens: list[str]) -> int:
        """Puts tokens in the place of a run of words and its outer gaps. Returns how many words that adds."""
        words = tokens[1::2]
        end = last + 1
        self.words[first:end] = words
        self.gaps[first : end + 1] = tokens[::2]
        self.rows[2 * first * _ROW_BYTES : (2 * end + 1) * _ROW_BYTES] = self.vocab.rows_of(tokens)
        if self._changed is not None:
            self._changed[first:end] = b"\1" * len(words)
        return len(words) - (end - first)

    def track_changes(self) -> None:
        """Starts afresh to note the words that edits put in."""
        self._changed = bytearray(len(self.words))

    def changed_positions(self) -> list[int]:
        """Returns the positions of the words that edits have put in since `track_changes` was last called."""
        return _ones_in(self._changed or bytearray())

    # Offsets and positions

    def span(self, first: int, last: int | None = None) -> tuple[int, int]:
        """Returns the offsets of a word, or of a run of words."""
        start = self._start_of(first)
        if last is None or last == first:
            return start, start + len(self.words[first])
        return start, start + self._length(first, last) + len(self.words[last])

    def _start_of(self, position: int) -> int:
        if self._ends:
            return self._ends[2 * position]
        at, start = self._cursor
        if position == at:
            return start
        if position == at + 1:
            start += len(self.words[at]) + len(self.gaps[position])
        elif position > at:
            start += self._length(at, position)
        else:
            start -= self._length(position, at)
        self._cursor = (position, start)
        return start

    def _length(self, first: int, end: int) -> int:
        """Returns how many characters lie from the start of one word to the start of a later one."""
        return len("".join(self.words[first:end])) + len("".join(self.gaps[first + 1 : end + 1]))

    def _token_ends(self) -> Sequence[int]:
        """Returns the offsets at which the first gap, the first word, the second gap and so on end."""
        if not self._ends:
            tokens = self.gaps + self.words
            tokens[::2] = self.gaps
            tokens[1::2] = self.words
            self._ends = list(accumulate(map(len, tokens)))
        return self._ends

    def position_at(self, offset: int) -> int:
        """Returns the position of the word that holds an offset. A gap gives the next word, or else the last."""
        return min(bisect_right(self._token_ends(), offset) // 2, len(self.words) - 1)

    def positions_near(self, positions: Iterable[int], reach: int) -> set[int]:
        """Returns the positions, with those of the `reach` words on either side of each."""
        near: set[int] = set()
        end = len(self.words)
        for middle in positions:
            near.update(range(max(0, middle - reach), min(end, middle + reach + 1)))
        return near

    def positions_with(self, flags: int) -> list[int]:
        """Returns the positions of the words that have any of the flags."""
        return _ones_in(self.flags.translate(_FLAG_TABLES[flags]))

    def unknown_positions(self) -> list[int]:
        """Returns the positions of the words that may be misspelled."""
        return [at for at in self.positions_with(UNKNOWN) if self.is_prose(at)]

    # The whole post

    @property
    def vocabulary(self) -> frozenset[str]:
        if self._vocabulary is None:
            self._vocabulary = frozenset(self.words)
        return self._vocabulary

    def countable(self) -> frozenset[str]:
        """Returns the distinct words of English letters alone. Numbers, codes and protected spans are not counted."""
        return frozenset(self.words_with(COUNTABLE))

    def words_with(self, flags: int) -> Iterable[str]:
        return compress(self.words, self.flags.translate(_FLAG_TABLES[flags]))

    def count_with(self, flags: int) -> int:
        """Returns how many words have any of the flags."""
        return self.flags.translate(_FLAG_TABLES[flags]).count(1)

    def has_handle_or_hashtag(self) -> bool:
        return bool(self.spans) and any(span.kind in ("handle", "hashtag") for span in self.spans)

    def repeats(self, word: str) -> bool:
        """Returns whether a word is used twice, in a post that is not very long."""
        return len(self.words) < _LONG_POST_WORDS and self.words.count(word) > 1

    # One position

    def written(self, position: int) -> str:
        """Returns a word in the writer's case."""
        start = self._start_of(position)
        return self.text[start : start + len(self.words[position])]

    def joiners(self, first: int, last: int) -> tuple[str, str]:
        """Returns the punctuation that ties a run of words to its two neighbours, as "-" does in "b-cell"."""
        before = self.gaps[first]
        after = self.gaps[last + 1]
        if before == " " and after == " ":
            return "", ""
        if first == 0 or _has_space(before):
            before = ""
        if last + 1 == len(self.words) or _has_space(after):
            after = ""
        return before, after

    def is_prose(self, position: int) -> bool:
        """Returns whether a word is plain letters, and no part of a code ("5-FU"), a formula or a censored word."""
        if not self.flags[position] & PLAIN:
            return False
        before = self.gaps[position]
        after = self.gaps[position + 1]
        if before == after == " ":
            return True
        # An entity may be a letter of the word, and the "n" of a written "\n" is none.
        if before.endswith((ENTITY_BLANK, "\\")) or after.startswith(ENTITY_BLANK):
            return False
        joiners = "".join(self.joiners(position, position))
        if not joiners:
            return True
        may_be_a_code = "-" in joiners and len(self.words[position]) <= _MAX_CODE_LENGTH
        if may_be_a_code and NUMBER in self.context(position, position, 1):
            return False
        return bool(_is_prose_gap(joiners))

    def is_shouted(self, position: int) -> bool:
        """Returns whether the words around one are in capitals, so that its own capitals mark no acronym."""
        near = sorted(self.positions_near([position], _SHOUT_REACH) - {position})
        words = [word for word in map(self.written, near) if len(word) > 1 and word.isalpha()]
        in_capitals = [word for word in words if word.isupper()]
        if not in_capitals:
            return False
        return in_capitals == words or any(len(word) > _MAX_ACRONYM_LENGTH for word in in_capitals)

    def is_beside_capital(self, position: int) -> bool:
        """Returns whether a neighbour is capitalized inside its sentence, as the parts of a name are."""
        gaps = self.gaps
        follows_an_inner_word = position > 1 and gaps[position] == gaps[position - 1] == " "
        if follows_an_inner_word and self._is_title(position - 1):
            return True
        has_next_word = position + 1 < len(self.words) and gaps[position + 1] == " "
        return has_next_word and self._is_title(position + 1)

    def _is_title(self, position: int) -> bool:
        return self.written(position).istitle() and self.words[position] != "i"

    def token_before(self, position: int) -> str:
        """Returns the word, `NUMBER`, `PAUSE` or `STOP` that comes before a word."""
        if not position:
            return STOP
        gap = self.gaps[position]
        mark = "" if gap == " " else mark_in(gap)
        return mark or token_of(self.words[position - 1])

    def token_after(self, position: int) -> str:
        if position + 1 == len(self.words):
            return STOP
        gap = self.gaps[position + 1]
        mark = "" if gap == " " else mark_in(gap)
        return mark or token_of(self.words[position + 1])

    def context(self, first: int, last: int, reach: int) -> list[str]:
        """Returns `reach` tokens from each side of a run of words, in reading order. `STOP` pads the post's edges."""
        before = self._tokens_from(first, -1, reach)
        before.reverse()
        return before + self._tokens_from(last, 1, reach)

    def _tokens_from(self, position: int, step: int, reach: int) -> list[str]:
        """Walks away from a word: forwards if `step` is 1, and backwards if it is -1."""
        found: list[str] = []
        gap_offset = 1 if step > 0 else 0
        while len(found) < reach and 0 <= position + step < len(self.words):
            gap = self.gaps[position + gap_offset]
            mark = "" if gap == " " else mark_in(gap)
            if mark:
                found.append(mark)
            position += step
            found.append(token_of(self.words[position]))
        return (found + [STOP] * reach)[:reach]

    def sentence_end(self, position: int) -> str:
        """Returns the gap that ends a word's sentence, or "" if there is none near."""
        gaps = self.gaps[position + 1 : position + _MAX_SENTENCE_WORDS]
        return next((gap for gap in gaps if gap != " " and has_stop(gap)), "")

    def sentence_start(self, position: int) -> int:
        """Returns the position of the first word of a word's sentence."""
        earliest = max(0, position - _MAX_SENTENCE_WORDS)
        return next((at for at in range(position, earliest, -1) if has_stop(self.gaps[at])), earliest)


# The flags fill one byte.
_FLAG_VALUES = 256


def _flag_table(flags: int) -> bytes:
    """Returns the table that translates a word's flags to 1 if it has any of these, and else to 0."""
    return bytes(bool(value & flags) for value in range(_FLAG_VALUES))


_FLAG_TABLES = Memo(_flag_table, _FLAG_VALUES)


def _ones_in(marks: bytearray) -> list[int]:
    found = []
    at = marks.find(1)
    while at >= 0:
        found.append(at)
        at = marks.find(1, at + 1)
    return found


class _Run(NamedTuple):
    first: int
    last: int
    #: How many characters its edits add.
    growth: int


def _runs_of(edits: Sequence[TokenEdit]) -> list[_Run]:
    """Joins edits that share a gap."""
    runs: list[_Run] = []
    for edit, first, last, _ in edits:
        growth = len(edit.replacement) - len(edit.original)
        while runs and first <= runs[-1].last + 1:
            earlier = runs.pop()
            first = min(first, earlier.first)
            last = max(last, earlier.last)
            growth += earlier.growth
        runs.append(_Run(first, last, growth))
    return runs


def _stands_free(before: str, after: str) -> bool:
    """Returns whether the gaps around some words keep them out of any address or code."""
    if before and not before[-1].isspace():
        return False
    # One mark may come before the space, as at the end of a sentence.
    return not after or after[0].isspace() or after[1:2].isspace()
