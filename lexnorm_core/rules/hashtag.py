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

_COST_OF_A_WORD = 13.0
_MIN_POSTS = 5


class HashtagStep(GapStep):
    needs_spans = True

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    def edits(self, doc: Doc) -> Iterator[Edit]:
        for start, end, kind in doc.spans:
            tag = doc.text[start + 1 : end]
            is_plain = kind == "hashtag" and tag.isascii() and tag.isalpha() and len(tag) <= MAX_WORD_LENGTH
            if is_plain and (words := self._segment(tag.lower())):
                replacement = respell(tag, " ".join(words)) if len(words) > 1 else tag
                yield Edit(start, end, doc.text[start:end], replacement, "hashtag", 0.9, {"words": len(words)})

    def _segment(self, letters: str) -> list[str]:
        if letters in self._lexicon.trusted:
            return [letters]
        best: dict[int, tuple[float, list[str]]] = {0: (0.0, [])}
        for end in range(1, len(letters) + 1):
            ways = [
                (cost + _COST_OF_A_WORD - log(self._lexicon.weight_of(word)), [*words, word])
                for start, (cost, words) in best.items()
                if self._is_word(word := letters[start:end])
            ]
            if ways:
                best[end] = min(ways)
        return best.get(len(letters), (0.0, []))[1]

    def _is_word(self, word: str) -> bool:
        lexicon = self._lexicon
        if len(word) < 4:
            return lexicon.zipf_of(word) > (7, 5.5, 4)[len(word) - 1] and word in lexicon.everyday
        return word in lexicon.trusted and (lexicon.weight_of(word) >= _MIN_POSTS or lexicon.has(word, DRUG))
