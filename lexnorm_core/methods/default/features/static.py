"""The static features: those that an unknown word and a candidate have wherever they stand."""

import re
from collections.abc import Sequence
from functools import partial
from math import log1p
from typing import NamedTuple

from rapidfuzz.distance import OSA, Indel, Levenshtein, Postfix, Prefix

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, LISTED, MEDICAL, PROPER, TRUSTED
from lexnorm_core.lexicon.lexicon import FAR_BY_EAR, Lexicon
from lexnorm_core.lexicon.similar import similarity
from lexnorm_core.lm.letter_model import letter_runs, letter_scores, total_score
from lexnorm_core.lm.sounds import outlines, sound
from lexnorm_core.methods.default.candidates import Option
from lexnorm_core.methods.default.features.matrix import Feature, pack
from lexnorm_core.policy.definitions import is_known_misspelling, rival_drugs
from lexnorm_core.util.memo import Memo

_drop_repeats = re.compile(r"(.)(?=\1)").sub
_VOWELS = b"aeiouy"
_AFFIXES = {name: tuple(affixes) for name, affixes in tables.word_classes("affixes").items()}
_ENDINGS = {"", *_AFFIXES["ending"]}
# Only words such as "the" and "with" are this frequent.
_FUNCTION_ZIPF = 5.8
# Most unknown words come only once, so a larger cache saves little.
_CACHED_PAIRS = 40_000
# The same few thousand words are the candidates for most of them.
_CACHED_CANDIDATES = 8000


class Typed(NamedTuple):
    """Describes an unknown word alone, in lower case."""

    length: Feature
    short: Feature  # how many letters it has fewer than five
    typed_zipf: Feature
    typed_listed: Feature  # an obscure list holds it
    typed_edited: Feature  # how many texts of published medical prose hold it
    typed_doubtful: Feature  # the table of misspellings holds it, with any correction or none
    letter_score: Feature  # how much its letters look like a name's or a term's
    letter_rate: Feature  # that score for each letter
    worst_letter: Feature  # the score of its least likely letter
    no_vowel: Feature
    affixed_word: Feature  # it is a known word with a prefix or suffix
    inflected_word: Feature
    derived_word: Feature  # the same, once the stem's own ending is put back: "vaping"
    compound_word: Feature
    drug_letter_rate: Feature  # by longer runs of letters: how much it looks like a drug, and like any listed word
    word_letter_rate: Feature


class Respelling(NamedTuple):
    """Describes a candidate, and how it differs from the word as typed."""

    typo_score: Feature
    distance: Feature
    relative_distance: Feature
    same_sound: Feature
    sound_distance: Feature
    same_first: Feature
    same_last: Feature
    shared_start: Feature
    length_change: Feature
    doubling_only: Feature
    vowels_only: Feature
    same_letters: Feature
    clipped: Feature
    extended: Feature
    other_ending: Feature  # two words that differ only in their endings are more likely kin than a slip
    split: Feature
    shorter_part: Feature  # of a split
    function_part: Feature  # a part is a word such as "the"
    seen_pair: Feature  # the background has the first two parts together
    # The lists that hold the candidate, or its rarer part.
    english: Feature
    name: Feature
    drug: Feature
    medical: Feature
    zipf: Feature
    zipf_gap: Feature  # general text has misspellings too, but far more rarely than the word itself
    edited: Feature
    capitalized: Feature
    known_misspelling: Feature
    clinical: Feature  # the candidate is a clinical word in use
    learned: Feature  # no list holds it, so only the counts know it
    shared_letters: Feature  # the share of the letters that the two have in common, in order
    similarity: Feature  # that of the wide search
    new_letters: Feature  # the letters that are typed and that the candidate lacks, and the reverse
    lost_letters: Feature
    consonant_distance: Feature
    shared_end: Feature
    typo_rate: Feature  # the typo score for each letter
    three_words: Feature
    letter_lead: Feature  # how much more its letters look like a name's or a term's than those typed do
    meant_letter_rate: Feature
    other_drugs: Feature  # another listed drug is one edit from the word as typed
    outline_distance: Feature  # between the two as they are said, syllable by syllable
    same_outline: Feature
    drug_letter_lead: Feature  # as `letter_lead`, by the tables of `drug_letter_rate` and `word_letter_rate`
    word_letter_lead: Feature
    listed_by_ear: Feature  # the word as typed is a listed way to spell the candidate by ear
    nearer_by_ear: Feature  # how many edits nearer it is to such a spelling than to the candidate


class _Shape(NamedTuple):
    """A word without its vowels, the set of its letters, its sound, and its scores by each letter model."""

    consonants: str
    letters: frozenset[str]
    sound: str
    letter_scores: list[float]
    drug_score: float
    word_score: float


def _shape_of(lexicon: Lexicon, word: str) -> _Shape:
    runs = letter_runs(word)
    return _Shape(
        word.encode().translate(None, _VOWELS).decode(),
        frozenset(word),
        sound(word),
        letter_scores(lexicon.name_letters, runs),
        total_score(lexicon.drug_letters, runs),
        total_score(lexicon.word_letters, runs),
    )


class StaticFeatures:
    """Describes unknown words and their options, and keeps the packed results."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._typed: dict[str, bytes] = {}
        self._respellings: dict[tuple[str, str], bytes] = {}
        self._shapes = Memo(partial(_shape_of, lexicon), _CACHED_CANDIDATES)

    def describe(self, words: Sequence[str], found: Sequence[Sequence[Option]]) -> tuple[list[bytes], list[bytes]]:
        """Returns the `Typed` of each word, and the `Respelling` of each of their options."""
        lexicon = self._lexicon
        typed = self._typed
        respellings = self._respellings
        if len(respellings) > _CACHED_PAIRS:
            typed.clear()
            respellings.clear()
        new: dict[str, dict[str, Option]] = {}
        for word, options in zip(words, found, strict=True):
            for option in options:
                if (word, option.words) not in respellings:
                    new.setdefault(word, {})[option.words] = option
        # One search for all is quicker than one for each.
        lexicon.drugs_one_edit_from(
            [word for word in new if any([lexicon.flags[one.rarest_id] & DRUG for one in new[word].values()])]
        )
        spellings = [*new, *[meant for of_word in new.values() for meant in of_word]]
        outline = dict(zip(spellings, outlines(spellings), strict=True))
        for word, of_word in new.items():
            shape = _shape_of(lexicon, word)
            if word not in typed:
                typed[word] = pack(_describe_typed(lexicon, word, shape))
            for meant, option in of_word.items():
                distance = OSA.distance(outline[word], outline[meant])
                shapes = shape, self._shapes[meant]
                respellings[word, meant] = pack(_describe_respelling(lexicon, word, option, *shapes, distance))
        of_options = [
            respellings[word, one.words] for word, options in zip(words, found, strict=True) for one in options
        ]
        return [typed[word] for word in words], of_options


def _differ_in_ending(word: str, meant: str, shared: int) -> bool:
    return any(word[cut:] in _ENDINGS and meant[cut:] in _ENDINGS for cut in range(max(4, shared - 2), shared + 1))


def describe_typed(lexicon: Lexicon, word: str) -> Typed:
    return _describe_typed(lexicon, word, _shape_of(lexicon, word))


def _describe_typed(lexicon: Lexicon, word: str, shape: _Shape) -> Typed:
    trusted = lexicon.trusted
    at = lexicon.ids.get(word, 0)
    letters = shape.letter_scores
    stems = _stems(word, "suffix")
    if word.startswith(_AFFIXES["prefix"]):
        stems += [word[len(prefix) :] for prefix in _AFFIXES["prefix"] if word.startswith(prefix)]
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
        no_vowel=shape.consonants == word,
        affixed_word=any(len(stem) > 3 and stem in trusted for stem in stems),
        inflected_word=any(len(stem) > 2 and stem in trusted for stem in _stems(word, "inflection")),
        derived_word=any(len(stem) > 2 and not trusted.isdisjoint(_bases(stem)) for stem in _stems(word, "derivation")),
        compound_word=any(word[:cut] in lexicon.familiar and word[cut:] in trusted for cut in range(4, len(word) - 3)),
        drug_letter_rate=shape.drug_score / len(letters),
        word_letter_rate=shape.word_score / len(letters),
    )


def _stems(word: str, endings: str) -> list[str]:
    if not word.endswith(_AFFIXES[endings]):
        return []
    return [word[: -len(ending)] for ending in _AFFIXES[endings] if word.endswith(ending)]


def _bases(stem: str) -> list[str]:
    bases = [stem, f"{stem}e"]
    if stem[-1] == stem[-2]:
        bases.append(stem[:-1])
    elif stem[-1] == "i":
        bases.append(f"{stem[:-1]}y")
    return bases


def _describe_respelling(
    lexicon: Lexicon, word: str, option: Option, typed: _Shape, own: _Shape, outline_distance: int
) -> Respelling:
    meant = option.words
    parts = option.words.split()
    at = option.rarest_id
    flags = lexicon.flags[at]
    is_split = len(parts) > 1
    typed_zipf = lexicon.zipf_of(word)
    shared = Prefix.similarity(word, meant)
    is_known = is_known_misspelling(word, meant)
    letters = sum(own.letter_scores)
    has_same_letters = typed.letters == own.letters
    sound_distance = Levenshtein.distance(typed.sound, own.sound)
    from_listed = lexicon.edits_by_ear(meant, word)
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
        doubling_only=has_same_letters and _drop_repeats("", word) == _drop_repeats("", meant),
        vowels_only=typed.consonants == own.consonants,
        same_letters=has_same_letters and sorted(word) == sorted(meant),
        clipped=meant.startswith(word),
        extended=word.startswith(meant),
        other_ending=shared > 3 and _differ_in_ending(word, meant, shared),
        split=is_split,
        shorter_part=min(6, *map(len, parts)) if is_split else 0,
        function_part=is_split and max(map(lexicon.zipf_of, parts)) > _FUNCTION_ZIPF,
        seen_pair=is_split and lexicon.bigram(*parts[:2])[1],
        english=bool(flags & ENGLISH),
        name=bool(flags & PROPER),
        drug=bool(flags & DRUG),
        medical=bool(flags & MEDICAL and flags & TRUSTED),
        zipf=lexicon.zipf[at],
        zipf_gap=min(3.0, lexicon.zipf[at] - typed_zipf) if typed_zipf else 3.0,
        edited=log1p(lexicon.edited[at]),
        capitalized=lexicon.capitalized[at],
        known_misspelling=is_known,
        clinical=lexicon.words[at] in lexicon.clinical_in_use,
        learned=not flags & (LISTED | TRUSTED),
        shared_letters=Indel.normalized_similarity(word, meant),
        similarity=similarity(word, meant),
        new_letters=len(typed.letters - own.letters),
        lost_letters=len(own.letters - typed.letters),
        consonant_distance=min(OSA.distance(typed.consonants, own.consonants), 4),
        shared_end=min(Postfix.similarity(word, meant), 6),
        typo_rate=option.typo_score / len(word),
        three_words=len(parts) > 2,
        letter_lead=letters - sum(typed.letter_scores),
        meant_letter_rate=letters / (len(meant) + 1),
        other_drugs=flags & DRUG > 0 and not is_known and bool(rival_drugs(lexicon, word, meant)),
        outline_distance=min(outline_distance, 3),
        same_outline=outline_distance == 0,
        drug_letter_lead=own.drug_score - typed.drug_score,
        word_letter_lead=own.word_score - typed.word_score,
        listed_by_ear=from_listed == 0,
        nearer_by_ear=from_listed < FAR_BY_EAR and max(0, option.distance - from_listed),
    )
