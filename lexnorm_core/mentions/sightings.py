"""Finds where a watched name may be in a post: as a word or a phrase, in pieces, in a hashtag, or behind signs."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress, count
from typing import NamedTuple

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon.flags import ENGLISH
from lexnorm_core.lm.sounds import sound
from lexnorm_core.mentions.ordinary_words import calls_for_a_drug
from lexnorm_core.mentions.readable import Readable
from lexnorm_core.mentions.watch_list import WatchList, plain_word, words_of_name
from lexnorm_core.mentions.word_matcher import MIN_GLUED_LENGTH, Form, Match, WordMatcher
from lexnorm_core.resources import Resources
from lexnorm_core.text.letters import broken_up_words, parts_of_tag, spaced_out_words
from lexnorm_core.text.offsets import Range
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import UNCOMMON

# What may stand between the pieces of one word: "oz empic", "B-12", or a hyphen at the end of a line.
_is_joint = re.compile(r"[ \xa0]{1,2}|[-.]|-\s{1,3}").fullmatch
# What may stand between the words of a name: a few signs such as "&" or "®", and one line break.
_is_within_name = re.compile(r"[^\n.,;!?]{1,4}|[^\n.,;!?]{0,3}\n[ \t]{0,8}|[.,]").fullmatch
# Chinese and Japanese have no spaces, and Korean joins its particles to a word.
_has_unspaced_script = re.compile("[\u0e00-\u0e7f\u3040-\ud7af]").search
_MAX_PIECES = 3
# A word of up to this length may be shortened with a full stop: "St. John's wort".
_MAX_SHORTENED = 2
# A phrase is searched for by this many of its rarest words, since one of them may be misspelled.
_ANCHORS = 2
# A shorter ending of a hashtag is a word by chance.
_MIN_TAG_ENDING = 3
# Longer hashtags are not cut into parts.
_MAX_TAG_LENGTH = 140


class Sighting(NamedTuple):
    """A span that may name a product."""

    term: str
    #: In the text as typed.
    span: Range
    match: Match
    #: The post as it reads, and where the word that the match is about stands there.
    readable: Readable
    word_span: Range
    is_hashtag: bool = False
    #: Whether the name has other words, and they stand beside it.
    is_in_phrase: bool = False


class _Name(NamedTuple):
    term: str
    words: list[str]
    #: The number of the word that it is found by.
    anchor: int


class Spotter:
    """Looks at the text as typed, in any language. It needs no counts."""

    def __init__(self, watched: WatchList, resources: Resources) -> None:
        self._resources = resources
        self._lexicon = lexicon = resources.lexicon
        #: By a word to look for.
        self._names: defaultdict[str, list[_Name]] = defaultdict(list)
        self._unspaced: list[tuple[str, str]] = []
        for term, names in watched.items():
            for written in dict.fromkeys(form for name in names for form in _forms_of(name)):
                self._add_name(term, written)
        self._words = WordMatcher(self._names.keys(), lexicon)
        whole = [word for word in self._names if self._may_be_split(word)]
        #: For each name that may be written in pieces, and for its plural, that name.
        self._whole = {f"{word}s": word for word in whole} | {word: word for word in whole}
        self._beginnings = frozenset(word[:cut] for word in self._whole for cut in range(1, len(word) + 1))
        # Every uncommon word is looked at. Of the common ones, only these can be a name, or the rarer half of one.
        drugs = sorted(lexicon.drugs_in_use)
        pairs = [(word[:cut], word[cut:]) for word in self._whole for cut in range(1, len(word))]
        halves = [min(pair, key=lexicon.weight_of) for pair in pairs if lexicon.trusted.issuperset(pair)]
        plurals = [f"{word}s" for word in self._names]
        spellings = compress(drugs, self._words.matches.of(drugs))
        self._common = frozenset([*self._names, *plurals, *spellings, *halves, *self._words.ordinary_words])

    def _add_name(self, term: str, name: str) -> None:
        if _has_unspaced_script(name):
            self._unspaced.append((term, name))
            return
        words = words_of_name(name)
        rarest_first = sorted(range(len(words)), key=lambda at: self._lexicon.weight_of(words[at]))
        for anchor in rarest_first[:_ANCHORS]:
            is_needed = anchor == rarest_first[0] or words[anchor] not in self._lexicon.everyday
            if is_needed:
                self._names[words[anchor].removesuffix("'s")].append(_Name(term, words, anchor))
        if len(words) > 1:
            joined = "".join(words).replace("'", "")
            self._names[joined].append(_Name(term, [joined], 0))

    def _may_be_split(self, word: str) -> bool:
        is_long_enough = len(word) > MIN_GLUED_LENGTH or not word.isalpha()
        return is_long_enough and any(len(name.words) == 1 for name in self._names[word])

    def terms_in(self, words: Sequence[str]) -> set[str]:
        """Returns the products of which a name has all its words among these."""
        names = [name for word in words for name in self._names.get(word, ())]
        return {name.term for name in names if set(name.words) <= set(words)}

    def find(self, docs: Sequence[Doc]) -> list[list[Sighting]]:
        """Returns each post's sightings in no order. Some may overlap."""
        posts = list(map(Readable, docs))
        positions = [self._positions_in(post.doc) for post in posts]
        words = [post.doc.words[at] for post, own in zip(posts, positions, strict=True) for at in own]
        matches = dict(zip(words, self._words.matches.of(words), strict=True))
        found = [list(self._find_in(post, own, matches)) for post, own in zip(posts, positions, strict=True)]
        ordinary = [one for of_post in found for one in of_post if one.match.form is Form.ORDINARY]
        if not ordinary:
            return found
        places = [(one.readable.doc, one.readable.doc.position_at(one.word_span[0])) for one in ordinary]
        may_be_drugs = iter(calls_for_a_drug(self._resources, places))
        return [
            [one for one in of_post if one.match.form is not Form.ORDINARY or next(may_be_drugs)] for of_post in found
        ]

    def _positions_in(self, doc: Doc) -> list[int]:
        positions = doc.positions_with(UNCOMMON)
        if self._common.isdisjoint(doc.words):
            return positions
        return sorted({*positions, *compress(count(), map(self._common.__contains__, doc.words))})

    def _find_in(
        self, post: Readable, positions: list[int], matches: dict[str, tuple[Match, ...]]
    ) -> Iterator[Sighting]:
        doc = post.doc
        for position in positions:
            word = doc.words[position]
            for match in matches[word]:
                yield from self._at_anchor(post, position, match)
            if post.has_hashtags and self._may_hide_a_name(word, matches[word]) and post.is_hashtag(position):
                yield from self._in_hashtag(post, position)
            if self._may_be_a_piece(doc.words, position):
                yield from self._in_pieces(post, position)
        for start, end, word in broken_up_words(doc.prose) + spaced_out_words(doc.prose):
            yield from self._in_words(post, (start, end), [word.lower()])
        if self._unspaced and _has_unspaced_script(doc.prose):
            yield from self._in_unspaced_script(post)

    @staticmethod
    def _may_hide_a_name(word: str, matches: tuple[Match, ...]) -> bool:
        return len(word) > MIN_GLUED_LENGTH and all(match.form is Form.NEAR for match in matches)

    def _may_be_a_piece(self, words: list[str], position: int) -> bool:
        """A name that is split begins with this word, or with one of the two before it."""
        beginnings = self._beginnings
        word = words[position]
        if word in beginnings and "".join(words[position : position + 2]) in beginnings:
            return True
        if position > 0 and words[position - 1] in beginnings and words[position - 1] + word in beginnings:
            return True
        begins_earlier = position > 1 and words[position - 2] in beginnings
        return begins_earlier and words[position - 2] + words[position - 1] + word in self._whole

    def _at_anchor(self, post: Readable, position: int, match: Match) -> Iterator[Sighting]:
        doc = post.doc
        for term, words, anchor in self._names[match.name]:
            first = position - anchor
            last = first + len(words) - 1
            is_phrase = last > first
            if is_phrase and (match.form is Form.GLUED or not self._is_phrase(doc, first, words, anchor)):
                continue
            if first > 0 and self._ends_another_drug(doc, first, words[0]):
                continue
            span = _without_clitics(doc, first, last, words[-1])
            yield Sighting(
                term, post.as_typed(span), match, post, doc.span(position), post.is_hashtag(position), is_phrase
            )

    def _is_phrase(self, doc: Doc, first: int, words: list[str], anchor: int) -> bool:
        """Returns whether the other words of a name stand around its anchor."""
        last = first + len(words) - 1
        if first < 0 or last >= len(doc.words):
            return False
        if not all(_goes_on(doc, position) for position in range(first, last)):
            return False
        # The "b" of "plan b/c" belongs to a short form.
        if len(words[-1]) == 1 and doc.joiners(last, last)[1] == "/" and len(doc.words[last + 1]) == 1:
            return False
        pairs = enumerate(zip(doc.words[first : last + 1], words, strict=True))
        return all(self._may_be(plain_word(typed), meant) for at, (typed, meant) in pairs if at != anchor)

    def _may_be(self, typed: str, meant: str) -> bool:
        """Judges another word of a phrase whose anchor has been found."""
        stem = meant.removesuffix("'s")
        if typed.replace("'", "").removesuffix("s") in (stem, stem.removesuffix("s")) or typed == meant:
            return True
        # "xr20mg" has a dose, and "b4" is a short form.
        if not typed.isalpha():
            return len(meant) > 1 and typed.startswith(meant) and typed[len(meant)].isdigit()
        distance = OSA.distance(typed, meant)
        if typed not in self._lexicon.trusted:
            return len(meant) > 3 and distance <= 1 + (len(meant) > 7)
        # People put a common word for a rare one that sounds the same, as in "z-pack". They never do the reverse.
        is_rare = len(meant) > 2 and meant not in self._lexicon.everyday and not self._lexicon.is_drug(typed)
        return is_rare and distance <= 2 and sound(typed) == sound(meant)

    def _ends_another_drug(self, doc: Doc, position: int, name: str) -> bool:
        """Says yes to "es-citalopram", which is no citalopram."""
        longer = doc.words[position - 1] + name
        is_other = self._lexicon.is_drug(longer) and not self._lexicon.same_drug(longer, name)
        return is_other and bool(_is_joint(doc.gaps[position]))

    def _in_hashtag(self, post: Readable, position: int) -> Iterator[Sighting]:
        """Finds a short or misspelled name that is one part of a hashtag."""
        tag = post.doc.written(position)
        if len(tag) > _MAX_TAG_LENGTH or self._words.is_listed(tag.lower()):
            return
        parts = [part.lower() for part in parts_of_tag(tag)]
        if len(parts) == 1:
            cuts = range(MIN_GLUED_LENGTH, len(tag) - _MIN_TAG_ENDING + 1)
            parts = [tag[:cut].lower() for cut in cuts if tag[cut:].lower() in self._lexicon.everyday]
        for sighting in self._in_words(post, post.doc.span(position), parts):
            yield sighting._replace(is_hashtag=True)

    def _in_pieces(self, post: Readable, position: int) -> Iterator[Sighting]:
        """Finds a name that is split, as in "oz empic", and has a piece at this position."""
        doc = post.doc
        for first in range(max(0, position - _MAX_PIECES + 1), position + 1):
            joined = doc.words[first]
            for last in range(first + 1, min(first + _MAX_PIECES, len(doc.words))):
                if joined not in self._beginnings or not _is_joint(doc.gaps[last]):
                    break
                joined += doc.words[last]
                if joined in self._whole:
                    yield from self._split_name(post, first, last, self._whole[joined])

    def _split_name(self, post: Readable, first: int, last: int, name: str) -> Iterator[Sighting]:
        pieces = post.doc.words[first : last + 1]
        if self._lexicon.everyday.issuperset(pieces):
            return
        are_words = all(self._lexicon.has(piece, ENGLISH) for piece in pieces)
        match = Match(name, Form.SPLIT if are_words and name.isalpha() else Form.INTACT, " ".join(pieces))
        span = post.doc.span(first, last)
        for term, words, _ in self._names[name]:
            # A name of several words is found as a phrase, which has stricter rules.
            if len(words) == 1 and term not in self.terms_in(pieces):
                yield Sighting(term, post.as_typed(span), match, post, span)

    def _in_words(self, post: Readable, span: Range, words: list[str]) -> Iterator[Sighting]:
        """Yields the products that any of these readings of a span may name by itself."""
        for matches in self._words.matches.of(words):
            for match in matches:
                terms = [name.term for name in self._names[match.name] if len(name.words) == 1]
                yield from (Sighting(term, post.as_typed(span), match, post, span) for term in terms)

    def _in_unspaced_script(self, post: Readable) -> Iterator[Sighting]:
        for term, name in self._unspaced:
            for found in re.finditer(re.escape(name), post.doc.prose, re.IGNORECASE):
                yield Sighting(term, post.as_typed(found.span()), Match(name, Form.INTACT, name), post, found.span())


def _forms_of(name: str) -> list[str]:
    name = name.lower().replace("_", " ")
    return [name, name.replace(" and ", " & "), name.replace("&", " and ")]


def _goes_on(doc: Doc, position: int) -> bool:
    """Returns whether the gap after a word may be inside a name."""
    gap = doc.gaps[position + 1]
    return bool(_is_within_name(gap)) or (gap == ". " and len(doc.words[position]) <= _MAX_SHORTENED)


def _without_clitics(doc: Doc, first: int, last: int, last_word: str) -> Range:
    """Returns the span of some words, without the "l'" of "l'Humira" or the "'s" of "Humira's"."""
    start, end = doc.span(first, last)
    prefix, apostrophe, rest = doc.words[first].partition("'")
    if apostrophe and len(prefix) < len(rest) and len(prefix) <= 2:
        start += len(prefix) + 1
    if doc.words[last].endswith("'s") and not last_word.endswith("'s"):
        end -= 2
    return start, end
