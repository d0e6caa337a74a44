"""Finds a watch list's names in a post: as words, as phrases, split in pieces, in hashtags, and behind signs."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, count
from typing import NamedTuple

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon.flags import ENGLISH
from lexnorm_core.mentions.watch_list import WatchList, plain_word, words_of_name
from lexnorm_core.mentions.word_matcher import BY_CHANCE, INTACT, MIN_LENGTH, WordMatcher, drop_dose
from lexnorm_core.resources import Resources
from lexnorm_core.result import Mention
from lexnorm_core.text.edits import NOTATION, Edit
from lexnorm_core.text.letters import broken_up_words, parts_of_tag, spaced_out_words
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import UNCOMMON

_is_joint = re.compile(r"[ \xa0]{1,2}|[-._]|-\s{1,2}").fullmatch
_is_within_name = re.compile(r"[^\n.,;!?]{1,3}|[.,]").fullmatch
_find_latin = re.compile(r"[a-z0-9à-öø-ÿ]{4,}").finditer
_MAX_PIECES = 3
# A word of up to this length may be shortened with a full stop: "St. John's wort".
_MAX_SHORTENED = 4
_MIN_TAG_ENDING = 3


class _Name(NamedTuple):
    term: str
    words: list[str]
    #: The number of the word to look for, which is the rarest.
    anchor: int


class Matcher:
    """Looks at the text as typed, in any language. It needs no counts."""

    def __init__(self, watched: WatchList, resources: Resources) -> None:
        self._lexicon = lexicon = resources.lexicon
        self._exact = {(term, name.lower()) for term, names in watched.items() for name in names}
        self._names: defaultdict[str, list[_Name]] = defaultdict(list)
        for term, names in watched.items():
            for words in map(words_of_name, dict.fromkeys(form for name in names for form in _forms_of(name))):
                anchor = words.index(min(words, key=lambda one: (len(one) < 3, "'" in one, lexicon.weight_of(one))))
                self._names[words[anchor]].append(_Name(term, words, anchor))
                if len(words) > 1:
                    self._names["".join(words)].append(_Name(term, ["".join(words)], 0))
        self._words = WordMatcher(self._names.keys(), resources)
        whole = [
            word
            for word, names in self._names.items()
            if len(word) > MIN_LENGTH and any(len(one.words) == 1 for one in names)
        ]
        self._whole = frozenset(whole)
        self._beginnings = frozenset(word[:cut] for word in whole for cut in range(1, len(word) + 1))
        # Every uncommon word is looked at. Of the common ones, only these can be a name, or the rarer half of one.
        common = [word for word in lexicon.drugs_in_use if self._words.matches[word]]
        pairs = [(word[:cut], word[cut:]) for word in whole for cut in range(1, len(word))]
        halves = [min(pair, key=lexicon.weight_of) for pair in pairs if lexicon.trusted.issuperset(pair)]
        self._common = frozenset([*self._names, *(f"{word}s" for word in self._names), *common, *halves])

    def find(self, docs: Sequence[Doc]) -> list[list[Mention]]:
        """Returns the mentions of each post in no order. Some may overlap."""
        positions = list(map(self._positions_in, docs))
        self._words.search_ahead({doc.words[at] for doc, own in zip(docs, positions, strict=True) for at in own})
        return list(map(self._find_in, docs, positions))

    def with_edits(self, text: str, found: list[Mention], edits: Iterable[Edit]) -> tuple[Mention, ...]:
        """Adds the names that edits brought out, with the context's help. Returns each mention once, in order."""
        for edit in edits:
            if edit.kind == "merge" and self._lexicon.is_drug(joined := edit.replacement.lower()):
                # "es citalopram" is no citalopram.
                own = self.terms_of(joined)
                found = [one for one in found if one.term in own or not edit.start <= one.start < edit.end]
            if edit.kind not in NOTATION and edit.kind != "contraction":
                words = words_of_name(edit.replacement)
                for name in [name for word in words for name in self._names.get(word, ())]:
                    if set(name.words) <= set(words) and not set(name.words) <= set(words_of_name(edit.original)):
                        found.append(self._mention(name.term, text, edit.start, edit.end, edit.confidence))
        kept: list[Mention] = []
        ends: dict[str, int] = {}
        for one in sorted(found, key=lambda one: (one.start, -one.confidence, -one.end, one.term)):
            if one.start >= ends.get(one.term, 0):
                kept.append(one)
                ends[one.term] = one.end
        return tuple(kept)

    def terms_of(self, word: str) -> dict[str, float]:
        """Returns the products that one word, in lower case, stands for by itself."""
        matches = self._words.matches[word].items()
        return {name.term: sure for key, sure in matches for name in self._names[key] if len(name.words) == 1}

    def _positions_in(self, doc: Doc) -> list[int]:
        positions = doc.positions_with(UNCOMMON)
        if self._common.isdisjoint(doc.words):
            return positions
        return sorted({*positions, *compress(count(), map(self._common.__contains__, doc.words))})

    def _find_in(self, doc: Doc, positions: list[int]) -> list[Mention]:
        found: list[Mention] = []
        padded = [" ", " ", *doc.words, " "]
        beginnings = self._beginnings
        for position in positions:
            earlier, last, word, following = padded[position : position + _MAX_PIECES + 1]
            if matches := self._words.matches[word]:
                found += self._at_anchor(doc, position, matches)
            elif "'" in word or not word.isascii():
                found += self._inside(doc, position)
            if word + following in beginnings or last + word in beginnings or earlier + last + word in self._whole:
                found += self._in_pieces(doc, position)
        for start, end, kind in doc.spans:
            if kind == "hashtag":
                tag = doc.text[start + 1 : end]
                found += self._in_words(doc.text, start + 1, end, self._readings_of_tag(tag))
        for start, end, word in broken_up_words(doc.prose) + spaced_out_words(doc.prose):
            found += self._in_words(doc.text, start, end, [word])
        return found

    def _at_anchor(self, doc: Doc, position: int, matches: dict[str, float]) -> Iterator[Mention]:
        for key, confidence in matches.items():
            for term, words, anchor in self._names[key]:
                first = position - anchor
                last = first + len(words) - 1
                if first < 0 or last >= len(doc.words) or not all(_goes_on(doc, at) for at in range(first, last)):
                    continue
                if first and doc.gaps[first] == "-" and self._makes_another_drug(doc.words[first - 1], words[0]):
                    continue
                typed = [plain_word(word).removesuffix("'s") for word in doc.words[first : last + 1]]
                others = [pair for at, pair in enumerate(zip(typed, words, strict=True)) if at != anchor]
                if all(self._may_be(*pair) for pair in others):
                    start, end = doc.span(first, last)
                    end -= 2 * (doc.words[last].endswith("'s") and not words[-1].endswith("'s"))
                    yield self._mention(term, doc.text, start, end, min(confidence, INTACT))

    def _makes_another_drug(self, prefix: str, name: str) -> bool:
        return self._lexicon.is_drug(prefix + name) and not self._lexicon.same_drug(prefix + name, name)

    def _inside(self, doc: Doc, position: int) -> Iterator[Mention]:
        """Finds a name that no space sets off: after "l'", or among the letters of another script."""
        word = doc.words[position]
        start = doc.span(position, position)[0]
        if "'" in word or not plain_word(word).isascii() or not word.isalpha():
            for run in _find_latin(word):
                yield from self._in_words(doc.text, start + run.start(), start + run.end(), [run[0]])

    def _readings_of_tag(self, tag: str) -> list[str]:
        """Returns the tag, its parts, and what is left of a tag in lower case without a last common word."""
        cuts = range(MIN_LENGTH, len(tag) - _MIN_TAG_ENDING + 1) if tag.islower() else ()
        heads = [tag[:cut] for cut in cuts if tag[cut:] in self._lexicon.familiar and self._is_english(tag[cut:])]
        is_whole = tag in self._lexicon.trusted or self._words.matches[tag]
        return list(dict.fromkeys([tag, *parts_of_tag(tag), *([] if is_whole else heads)]))

    def _is_english(self, word: str) -> bool:
        return self._lexicon.has(word, ENGLISH)

    def _may_be(self, typed: str, meant: str) -> bool:
        """Judges another word of a phrase whose rarest word has been found."""
        forms = meant, meant.removesuffix("'s"), meant.replace("'", ""), f"{meant}s"
        if typed in forms or drop_dose("", typed) == meant:
            return True
        return (
            len(meant) > 3 and typed not in self._lexicon.trusted and OSA.distance(typed, meant) <= 1 + (len(meant) > 7)
        )

    def _in_pieces(self, doc: Doc, position: int) -> Iterator[Mention]:
        """Finds a name that is split, as in "oz empic", and has a piece at this position."""
        words = doc.words
        for first in range(max(0, position - _MAX_PIECES + 1), position + 1):
            joined = words[first]
            for last in range(first + 1, min(first + _MAX_PIECES, len(words))):
                if joined not in self._beginnings or not _is_joint(doc.gaps[last]):
                    break
                joined += words[last]
                if joined in self._whole and not self._lexicon.everyday.issuperset(pieces := words[first : last + 1]):
                    most = BY_CHANCE if all(map(self._is_english, pieces)) else INTACT
                    yield from self._in_words(doc.text, *doc.span(first, last), [joined], most)

    def _in_words(
        self, text: str, start: int, end: int, words: Iterable[str], most: float = INTACT
    ) -> Iterator[Mention]:
        for word in words:
            for term, confidence in self.terms_of(word.lower()).items():
                yield self._mention(term, text, start, end, min(confidence, most))

    def _mention(self, term: str, text: str, start: int, end: int, confidence: float) -> Mention:
        written = text[start:end]
        is_exact = (term, written.lower()) in self._exact
        return Mention(term, start, end, written, 1.0 if is_exact else confidence, is_exact)


def _forms_of(name: str) -> list[str]:
    return [name, name.lower().replace(" and ", " & "), name.replace("&", " and ")]


def _goes_on(doc: Doc, position: int) -> bool:
    """Returns whether the gap after a word may be inside a name."""
    gap = doc.gaps[position + 1]
    return bool(_is_within_name(gap)) or (gap == ". " and len(doc.words[position]) <= _MAX_SHORTENED)
