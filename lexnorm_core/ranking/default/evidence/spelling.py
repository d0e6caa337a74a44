"""The evidence that an unknown word and a candidate give by themselves, wherever they stand."""

import re
from math import log1p
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein, Prefix

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.letters import letter_scores
from lexnorm_core.lexicon.words import DRUG, ENGLISH, LISTED, MEDICAL, PROPER, TRUSTED, Lexicon, sound
from lexnorm_core.ranking.default.candidates import Option

_squeeze = re.compile(r"(.)\1+").sub
_drop_vowels = re.compile(r"[aeiouy]").sub
_AFFIXES = tables.word_classes("affixes")
_FUNCTION_ZIPF = 5.8


class Typed(NamedTuple):
    length: float
    short: float
    typed_zipf: float
    typed_listed: float  # an obscure list holds it
    typed_edited: float  # edited texts that hold it
    typed_doubtful: float  # the table of misspellings holds it, with any correction or none
    letter_score: float  # how much its letters look like a name's or a term's: in all, for each, and at worst
    letter_rate: float
    worst_letter: float
    no_vowel: float
    affixed_word: float  # it is a known word with a prefix or suffix
    inflected_word: float
    derived_word: float  # the same, once the stem's own ending is put back: "vaping"
    compound_word: float


class Respelling(NamedTuple):
    typo_score: float
    distance: float
    relative_distance: float
    same_sound: float
    sound_distance: float
    same_first: float
    same_last: float
    shared_start: float
    length_change: float
    doubling_only: float
    vowels_only: float
    same_letters: float
    clipped: float
    extended: float
    other_ending: float  # two words that differ only in their endings are more likely kin than a slip
    split: float
    shorter_part: float  # of a split
    function_part: float
    seen_pair: float
    # The lists that hold the candidate, or its rarer part.
    english: float
    name: float
    drug: float
    medical: float
    zipf: float
    zipf_gap: float  # general text has misspellings too, but far more rarely than the word itself
    edited: float
    capitalized: float
    known_misspelling: float


def describe_typed(lexicon: Lexicon, word: str) -> Typed:
    trusted, at = lexicon.trusted, lexicon.ids.get(word, 0)
    letters = letter_scores(lexicon.arrays["letters"].data, word)
    stems = [word[len(prefix) :] for prefix in _AFFIXES["prefix"] if word.startswith(prefix)]
    stems += _stems(word, "suffix")
    return Typed(
        length=min(len(word), 14),
        short=max(0, 5 - len(word)),
        typed_zipf=lexicon.zipf[at],
        typed_listed=bool(lexicon.flags[at] & LISTED),
        typed_edited=log1p(lexicon.edited[at]),
        typed_doubtful=word in tables.misspellings(),
        letter_score=sum(letters),
        letter_rate=sum(letters) / len(letters),
        worst_letter=min(letters),
        no_vowel=len(_drop_vowels("", word)) == len(word),
        affixed_word=any(len(stem) > 3 and stem in trusted for stem in stems),
        inflected_word=any(len(stem) > 2 and stem in trusted for stem in _stems(word, "inflection")),
        derived_word=any(len(stem) > 2 and not trusted.isdisjoint(_bases(stem)) for stem in _stems(word, "derivation")),
        compound_word=any(word[:cut] in lexicon.familiar and word[cut:] in trusted for cut in range(4, len(word) - 3)),
    )


def _stems(word: str, endings: str) -> list[str]:
    return [word[: -len(ending)] for ending in _AFFIXES[endings] if word.endswith(ending)]


def _bases(stem: str) -> list[str]:
    undone = [stem[:-1]] if stem[-1] == stem[-2] else [f"{stem[:-1]}y"] if stem[-1] == "i" else []
    return [stem, f"{stem}e", *undone]


def describe_respelling(lexicon: Lexicon, word: str, option: Option) -> Respelling:
    meant, parts = option.words, option.words.split()
    at = min((lexicon.ids.get(part, 0) for part in parts), key=lexicon.weight.__getitem__)
    flags, is_split = lexicon.flags[at], len(parts) > 1
    shared = Prefix.similarity(word, meant)
    sound_distance = Levenshtein.distance(sound(word), sound(meant))
    cuts = [cut for cut in range(shared - 2, shared + 1) if cut > 3]
    return Respelling(
        typo_score=option.typo_score,
        distance=option.distance,
        relative_distance=option.distance / len(word),
        same_sound=sound_distance == 0,
        sound_distance=min(sound_distance, 3),
        same_first=word[0] == meant[0],
        same_last=word[-1] == meant[-1],
        shared_start=min(shared, 6),
        length_change=len(meant) - len(word),
        doubling_only=_squeeze(r"\1", word) == _squeeze(r"\1", meant),
        vowels_only=_drop_vowels("", word) == _drop_vowels("", meant),
        same_letters=sorted(word) == sorted(meant),
        clipped=meant.startswith(word),
        extended=word.startswith(meant),
        other_ending=any({word[cut:], meant[cut:]} - {""} <= _AFFIXES["ending"] for cut in cuts),
        split=is_split,
        shorter_part=min(6, *map(len, parts)) if is_split else 0,
        function_part=is_split and max(map(lexicon.zipf_of, parts)) > _FUNCTION_ZIPF,
        seen_pair=is_split and lexicon.ngrams.bigram(*lexicon.ngram_ids(parts[:2]))[1] >= 0,
        english=bool(flags & ENGLISH),
        name=bool(flags & PROPER),
        drug=bool(flags & DRUG),
        medical=bool(flags & MEDICAL and flags & TRUSTED),
        zipf=lexicon.zipf[at],
        zipf_gap=min(3.0, lexicon.zipf[at] - lexicon.zipf_of(word)) if lexicon.zipf_of(word) else 3.0,
        edited=log1p(lexicon.edited[at]),
        capitalized=float(lexicon.arrays["capitalized"][at]),
        known_misspelling=tables.misspellings().get(word) == meant,
    )
