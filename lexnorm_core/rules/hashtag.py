"""`hashtag`: "#ChronicPain" becomes "Chronic Pain". A tag that is not wholly made of known words stays."""

from collections.abc import Iterator
from math import log

from lexnorm_core.lexicon.flags import DRUG
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.rules.step import GapStep
from lexnorm_core.text.casing import respell
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.tokenizer import MAX_WORD_LENGTH
from lexnorm_core.tokens.doc import Doc

# In nats. It is about the log of the background's size, so a word's whole cost is how unlikely the word is.
_COST_OF_A_WORD = 13.0
# A word that is no drug must be in this many background posts. Rare words would let any tag be parted.
_MIN_POSTS = 5
# By a short word's length, the Zipf frequency that it must exceed. Short words turn up inside any run of letters.
_ZIPF_OF_SHORT_WORDS = {1: 7.0, 2: 5.5, 3: 4.0}
# It was not measured: no labelled posts have parted hashtags.
_CONFIDENCE = 0.9


class HashtagStep(GapStep):
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    def edits(self, doc: Doc) -> Iterator[Edit]:
        for start, end, kind in doc.spans:
            tag = doc.text[start + 1 : end]
            is_plain = tag.isascii() and tag.isalpha() and len(tag) <= MAX_WORD_LENGTH
            if kind != "hashtag" or not is_plain:
                continue
            if words := self._segment(tag.lower()):
                replacement = respell(tag, " ".join(words)) if len(words) > 1 else tag
                yield Edit(start, end, doc.text[start:end], replacement, "hashtag", _CONFIDENCE, {"words": len(words)})

    def _segment(self, letters: str) -> list[str]:
        """Returns the likeliest words that spell the letters, or none."""
        if letters in self._lexicon.trusted:
            return [letters]
        # For each offset at which a word can end: the lowest cost of the letters up to there, and its words.
        best: dict[int, tuple[float, list[str]]] = {0: (0.0, [])}
        for end in range(1, len(letters) + 1):
            ways = []
            for start, (cost, words) in best.items():
                word = letters[start:end]
                if self._is_word(word):
                    ways.append((cost + _COST_OF_A_WORD - log(self._lexicon.weight_of(word)), [*words, word]))
            if ways:
                best[end] = min(ways)
        _, words = best.get(len(letters), (0.0, []))
        return words

    def _is_word(self, word: str) -> bool:
        lexicon = self._lexicon
        if len(word) in _ZIPF_OF_SHORT_WORDS:
            return word in lexicon.everyday and lexicon.zipf_of(word) > _ZIPF_OF_SHORT_WORDS[len(word)]
        return word in lexicon.trusted and (lexicon.weight_of(word) >= _MIN_POSTS or lexicon.has(word, DRUG))
