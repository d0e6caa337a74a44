"""Gives each word its id and flags once, so that later stages need not look it up again."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from lexnorm_core.lexicon.flags import INFORMAL, LISTED, TRUSTED
from lexnorm_core.lexicon.foreign import ForeignWords
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.lm.ngrams import NUMBER_ID, PAUSE_ID, STOP_ID, UNKNOWN_ID
from lexnorm_core.text.tokenizer import MAX_WORD_LENGTH, PAUSE, STOP, is_plain, is_word, mark_in, split
from lexnorm_core.tokens.flags import COUNTABLE, FOREIGN, HAS_RULE, PLAIN, UNCOMMON, UNKNOWN, UNTRUSTED, WORD
from lexnorm_core.util.memo import Memo

# This holds nearly all the tokens that a stream repeats, in a few megabytes.
_MAX_TOKENS = 100_000
# Replacements repeat far more than tokens do.
_MAX_PHRASES = 5000
# What may follow an apostrophe on any word: "nurse'll", "x-ray'ed".
_CLITICS = ("s", "d", "ll", "ve", "re", "ed", "ing")
# Laughs, sighs and groans are spelled as the writer likes.
_is_noise = re.compile(
    r"""
    b?[ha]{5,} | [he]{6,}           # "bahahaha", "hehehe"
    | (?:a+|e+|o+|u+g*)h{2,}        # "ahh", "ughh"
    | o{2,}h*                       # "oooh"
    | [aeo]+w{2,}                   # "eww"
    | [hu]?m{3,}                    # "hmmm"
    | z{3,} | [xo]{3,}              # "zzz", "xoxo"
    """,
    re.VERBOSE,
).fullmatch
#: A token's row is one number: its flags are the first byte, and its id is the rest.
ROW = np.dtype("<i4")
#: How far the id is shifted in a row.
FLAG_BITS = 8
#: The id of a gap that only parts two words.
NO_MARK = -1
_MARK_IDS = {"": NO_MARK, STOP: STOP_ID, PAUSE: PAUSE_ID}


def pack_row(token_id: int, flags: int) -> bytes:
    return (token_id << FLAG_BITS | flags).to_bytes(ROW.itemsize, "little", signed=True)


class Phrase(NamedTuple):
    """The tokens of a replacement: its words, the gaps between them, and the rows of both."""

    words: list[str]
    gaps: list[str]
    rows: bytes


class Vocab:
    """Describes tokens, and remembers those that it met lately.

    A word's id is its id in the lexicon. All numbers share one id, and so do all words that the lexicon lacks. A gap's
    id is that of the punctuation in it, and its flags are 0.
    """

    def __init__(self, lexicon: Lexicon, has_rule: Callable[[str, int], bool] = lambda word, flags: False) -> None:
        """`has_rule` says, from a word and its other flags, whether it gets `HAS_RULE`."""
        self.lexicon = lexicon
        self.foreign = ForeignWords(lexicon)
        self._has_rule = has_rule
        #: For each word and each gap, its row as bytes. Joining those is the quickest way to make an array.
        self.rows = Memo(self._make_row, _MAX_TOKENS)
        self.phrases = Memo(self._make_phrase, _MAX_PHRASES)

    def rows_of(self, tokens: Iterable[str]) -> bytes:
        return b"".join(map(self.rows.__getitem__, tokens))

    def _make_phrase(self, words: str) -> Phrase:
        tokens = split(words)[1:-1]
        return Phrase(tokens[::2], tokens[1::2], self.rows_of(tokens))

    def _make_row(self, token: str) -> bytes:
        if not is_word(token):
            return pack_row(_MARK_IDS[mark_in(token)], 0)
        word_id = self.lexicon.ids.get(token, UNKNOWN_ID)
        flags = self._flags_of(token, word_id)
        if self._has_rule(token, flags):
            flags |= HAS_RULE
        if token[0].isdigit():
            word_id = NUMBER_ID
        return pack_row(word_id, flags)

    def _flags_of(self, word: str, word_id: int) -> int:
        flags = WORD
        listed = self.lexicon.flags[word_id]
        if len(word) <= MAX_WORD_LENGTH and is_plain(word):
            flags |= PLAIN
            if "'" not in word:
                flags |= COUNTABLE
        is_standard = listed & TRUSTED and not listed & INFORMAL
        is_common = flags & COUNTABLE and is_standard and self.lexicon.posts[word_id]
        if not is_common:
            flags |= UNCOMMON
        if not listed & TRUSTED and self._is_untrusted(word):
            flags |= UNTRUSTED
            if not _is_noise(word):
                flags |= UNKNOWN
        if not listed & LISTED and self.foreign.is_plainly_foreign(word):
            flags |= FOREIGN
        return flags

    def _is_untrusted(self, word: str) -> bool:
        """A trusted word with a clitic, such as "nurse'll", is trusted too."""
        stem, _, ending = word.rpartition("'")
        is_letters = word.isascii() and word.replace("'", "").isalpha()
        return is_letters and not (ending in _CLITICS and self.lexicon.has(stem, TRUSTED))


@cache
def default_vocab() -> Vocab:
    """Returns a vocab of the shipped lexicon, for reading text that no rule will edit."""
    return Vocab(default_lexicon())
