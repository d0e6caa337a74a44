"""Made-up mentions in real posts, of the forms that the labelled posts have too few of."""

import random
import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from lexnorm_core.lexicon.flags import ENGLISH, LISTED
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.mentions.ordinary_words import words_like
from lexnorm_core.text.casing import match_case
from lexnorm_core.text.excerpts import around
from rebuild.data.datasets import StreamPost

# About as many as the labelled posts have of glued names.
_EXAMPLES_OF_A_FORM = 500
# On each side of a name: from a few words to a whole post.
_EXCERPT_CHARACTERS = (15, 30, 100, 1000)
# Brands are of about these lengths.
_NAME_LENGTHS = range(6, 12)
# A hashtag joins a name to a word of this length or more, such as "journey".
_MIN_TAG_WORD = 4
# This share of the hashtags also misspells its name.
_MISSPELLED_SHARE = 0.2
# An ordinary word that looks like a name is shown where it was meant, up to this many times. For every few of those
# uses, it is also shown in the place of a drug.
_MAX_USES_OF_A_WORD = 8
_USES_FOR_A_SLIP = 6
# One drug in this many is shown as it is spelled by ear.
_ONE_DRUG_IN = 3
_find_triples = re.compile(r"(?<![\w#@/'-])(?=([A-Za-z]+) ([A-Za-z]+) ([a-z]+)[ .,])").finditer


class Injected(NamedTuple):
    """A post in which `span` looks like the product `name`."""

    post: StreamPost
    span: tuple[int, int]
    name: str
    is_true: bool


class _Use(NamedTuple):
    """A word of a post, with the words before and after it."""

    post: StreamPost
    words: re.Match[str]


def injected_mentions(posts: Sequence[StreamPost], brands: Sequence[str], lexicon: Lexicon) -> list[Injected]:
    """`brands` take the place of half of the drugs, since most names of a portfolio are seldom written."""
    chance = random.Random(0)
    uses = [_Use(post, words) for post in posts for words in _find_triples(post.text)]
    chance.shuffle(uses)
    drugs = lexicon.drugs_in_use - lexicon.having(ENGLISH)
    of_drugs = (use for use in uses if use.words[2].lower() in drugs)
    tag_words = sorted(word for word in lexicon.everyday if len(word) >= _MIN_TAG_WORD and word.isalpha())

    found = []
    for pair in islice(_pairs_like_names(uses, lexicon), _EXAMPLES_OF_A_FORM):
        found.append(_glued(next(of_drugs), chance.choice(brands), chance))
        found.append(_tagged(next(of_drugs), chance.choice(brands), chance.choice(tag_words), chance))
        found += _split(next(of_drugs), pair, chance)
    for name in sorted(drugs.intersection(lexicon.spellings_by_ear))[::_ONE_DRUG_IN]:
        found.append(_in_place_of(next(of_drugs), chance.choice(lexicon.spellings_by_ear[name]), name, chance))
    ordinary = words_like(drugs.union(brands), lexicon)
    for number, use in enumerate(_uses_of(ordinary, uses)):
        name = chance.choice(ordinary[use.words[2].lower()])
        found.append(_rewritten(use.post, use.words.span(2), use.words[2], name, chance)._replace(is_true=False))
        if number % _USES_FOR_A_SLIP == 0:
            found.append(_in_place_of(next(of_drugs), use.words[2].lower(), name, chance))
    return found


def _pairs_like_names(uses: Sequence[_Use], lexicon: Lexicon) -> Iterator[_Use]:
    """Yields words that could spell a brand with the next, as in "concert a"."""
    for use in uses:
        pair = use.words[2].lower(), use.words[3]
        joined = "".join(pair)
        are_words = all(lexicon.has(word, ENGLISH) for word in pair) and not lexicon.everyday.issuperset(pair)
        if are_words and len(joined) in _NAME_LENGTHS and not lexicon.has(joined, LISTED):
            yield use


def _uses_of(words: Container[str], uses: Sequence[_Use]) -> Iterator[_Use]:
    taken: Counter[str] = Counter()
    for use in uses:
        word = use.words[2].lower()
        taken[word] += 1
        if word in words and taken[word] <= _MAX_USES_OF_A_WORD:
            yield use


def _in_place_of(use: _Use, word: str, name: str, chance: random.Random) -> Injected:
    """Puts a word that stands for `name` in the place of a drug."""
    return _rewritten(use.post, use.words.span(2), match_case(use.words[2], word), name, chance)


def _glued(use: _Use, brand: str, chance: random.Random) -> Injected:
    before, drug, after = use.words.groups()
    name = chance.choice([drug, brand, brand.title()])
    to_the_next = (use.words.start(2), use.words.end(3)), name + after
    to_the_last = (use.words.start(1), use.words.end(2)), before + name
    span, written = chance.choice([to_the_next, to_the_last])
    return _rewritten(use.post, span, written, name, chance)


def _tagged(use: _Use, brand: str, word: str, chance: random.Random) -> Injected:
    name = chance.choice([use.words[2], brand]).lower()
    written = name
    if chance.random() < _MISSPELLED_SHARE:
        at = chance.randrange(2, len(name))
        written = name[:at] + chance.choice(["", name[at] * 2]) + name[at + 1 :]
    parts = chance.choice([(written, word), (written, word), (word, written)])
    tag = "".join(map(chance.choice([str.lower, str.title]), parts))
    injected = _rewritten(use.post, use.words.span(2), f"#{tag}", name, chance)
    start, end = injected.span
    return injected._replace(span=(start + 1, end))


def _split(use: _Use, pair: _Use, chance: random.Random) -> Iterator[Injected]:
    """Yields the same two words where they were written, and in the place of a drug. Only the context differs."""
    span = pair.words.start(2), pair.words.end(3)
    written = pair.post.text[slice(*span)]
    name = written.replace(" ", "")
    yield _rewritten(pair.post, span, written, name, chance)._replace(is_true=False)
    yield _rewritten(use.post, use.words.span(2), written, name, chance)


def _rewritten(post: StreamPost, span: tuple[int, int], written: str, name: str, chance: random.Random) -> Injected:
    before, after = around(post.text, *span, chance.choice(_EXCERPT_CHARACTERS))
    start = len(before)
    return Injected(post._replace(text=before + written + after), (start, start + len(written)), name.lower(), True)
