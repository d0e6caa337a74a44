"""Says how likely a sighting is to name its product. A small network weighs what the method makes of the word."""

from collections.abc import Sequence
from functools import cache
from math import log, log1p
from typing import NamedTuple

import numpy as np

from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.mentions.segmentation import best_reading
from lexnorm_core.mentions.sightings import Sighting
from lexnorm_core.mentions.word_matcher import Form
from lexnorm_core.methods.default.default import DefaultMethod, Probe, Weighing
from lexnorm_core.methods.default.extractors import TASKS
from lexnorm_core.methods.default.features.matrix import Feature
from lexnorm_core.methods.default.network import Network
from lexnorm_core.methods.default.ranker import load_networks
from lexnorm_core.ranking import Query
from lexnorm_core.text.casing import match_case
from lexnorm_core.text.letters import parts_of_tag
from lexnorm_core.text.tokenizer import MAX_WORD_LENGTH
from lexnorm_core.util.storage import SHIPPED, Array

SCORER_KIND = "mention scorer"

# The method is shown this much of the post on each side, which bounds the work on a very long one.
_CONTEXT_CHARACTERS = 600
# In nats. Past this a lead says nothing more.
_MAX_LEAD = 15.0

# The ranker's features of the name as a candidate, which the network is given too.
_RANKER_FEATURES = (
    *("post_drugs", "post_clinical", "post_slips", "chatter"),
    *("length", "typed_zipf", "typed_listed", "typed_edited", "typed_doubtful", "typed_posts", "typed_live"),
    *("drug_letter_rate", "word_letter_rate", "drug_letter_lead", "word_letter_lead"),
    *("letter_rate", "affixed_word", "inflected_word", "derived_word", "compound_word"),
    *("title_inside", "acronym", "beside_capital", "beside_name", "introduced", "beside_drug", "before_dose"),
    *("typo_score", "distance", "relative_distance", "same_sound", "sound_distance", "outline_distance"),
    *("same_first", "same_last", "same_letters", "vowels_only", "clipped", "extended", "length_change"),
    *("similarity", "shared_letters", "consonant_distance", "known_misspelling", "other_drugs"),
    *("listed_by_ear", "nearer_by_ear"),
    *("posts", "meant_live", "in_post", "english", "place_drug", "place_name", "place_unlisted", "context_fit"),
)
_RANKER_COLUMNS = [TASKS["nonword"].index(name) for name in _RANKER_FEATURES]


class SightingFeatures(NamedTuple):
    #: The ranker's scores: for the name, for the other candidates together, and the first's lead over the second.
    name_score: Feature
    rival_score: Feature
    name_lead: Feature
    #: The score of the other candidates that are drugs.
    rival_drug_score: Feature
    is_glued: Feature
    is_split: Feature
    is_ordinary: Feature
    is_hashtag: Feature
    is_in_phrase: Feature
    is_foreign: Feature
    name_length: Feature
    #: Where the name is glued or split: how much likelier the letters are with the name than as other words.
    reading_lead: Feature
    #: How well the letters beside a glued name read as words, for their length.
    rest_rate: Feature
    starts_word: Feature
    #: Whether capitals set a glued name off, or cut through it.
    case_agrees: Feature
    case_disagrees: Feature


FEATURES = (*SightingFeatures._fields, *_RANKER_FEATURES)


class Seen(NamedTuple):
    """A sighting, with what else is known of its post."""

    sighting: Sighting
    counts: CountsView
    is_foreign: bool


@cache
def shipped_network() -> Network:
    return load_networks(SHIPPED / "mentions.npz", SCORER_KIND, {"mention": FEATURES})["mention"]


def confidences(method: DefaultMethod, seen: Sequence[Seen]) -> list[float]:
    if not seen:
        return []
    found: list[float] = shipped_network().confidences(describe(method, seen), np.ones(len(seen), int)).tolist()
    return found


def describe(method: DefaultMethod, seen: Sequence[Seen]) -> Array:
    """Returns a row of `FEATURES` for each sighting."""
    weighings = method.weigh(list(map(_probe, seen)))
    own = [_features(one, weighing) for one, weighing in zip(seen, weighings, strict=True)]
    of_ranker = np.array([weighing.features[_RANKER_COLUMNS] for weighing in weighings])
    return np.concatenate((np.array(own, np.float32), of_ranker), axis=1)


def _probe(seen: Seen) -> Probe:
    """Sets the word in plain letters in its context. Another language is no context for the models."""
    sighting = seen.sighting
    doc = sighting.readable.doc
    start, end = sighting.word_span
    letters = sighting.match.typed.replace(" ", "")[:MAX_WORD_LENGTH]
    written = doc.text[start:end]
    position = doc.position_at(start)
    if doc.words[position] == letters and not seen.is_foreign:
        return Probe(Query(doc, seen.counts), position, sighting.match.name)
    word = written if written.lower() == letters else match_case(written, letters)
    reach = 0 if seen.is_foreign else _CONTEXT_CHARACTERS
    before = doc.prose[max(0, start - reach) : start]
    after = doc.prose[end : end + reach]
    probed = doc.with_text(f"{before}{word}{after}")
    position = probed.position_at(len(before))
    if probed.words[position] != letters:
        # The letters have run into their neighbours.
        probed = doc.with_text(letters)
        position = 0
    return Probe(Query(probed, seen.counts), position, sighting.match.name)


def _features(seen: Seen, weighing: Weighing) -> SightingFeatures:
    sighting = seen.sighting
    doc = sighting.readable.doc
    lexicon = doc.vocab.lexicon
    name, form, typed = sighting.match
    rivals = {words: score for words, score in weighing.scores.items() if not _is_reading_of(lexicon, words, name)}
    name_score = _total([score for words, score in weighing.scores.items() if words not in rivals])
    rival_score = _total(list(rivals.values()))
    is_respelled = form is not Form.SPLIT
    before, _, after = typed.partition(name) if form is Form.GLUED else ("", "", "")
    rest = best_reading(lexicon, before) + best_reading(lexicon, after)
    parts = [part.lower() for part in parts_of_tag(doc.text[slice(*sighting.word_span)])]
    has_case = form is Form.GLUED and len(parts) > 1
    return SightingFeatures(
        name_score=is_respelled * name_score,
        rival_score=is_respelled * rival_score,
        name_lead=is_respelled * _limited(name_score - log1p(np.exp(rival_score))),
        rival_drug_score=is_respelled * _total([rivals[words] for words in rivals if lexicon.is_drug(words)]),
        is_glued=form is Form.GLUED,
        is_split=form is Form.SPLIT,
        is_ordinary=form is Form.ORDINARY,
        is_hashtag=sighting.is_hashtag,
        is_in_phrase=sighting.is_in_phrase,
        is_foreign=seen.is_foreign,
        name_length=min(len(name), 12),
        reading_lead=_reading_lead(lexicon, typed, name, rest) if form in (Form.GLUED, Form.SPLIT) else 0,
        rest_rate=rest / (len(before + after) + 1),
        starts_word=form is Form.GLUED and not before,
        case_agrees=has_case and name in parts,
        case_disagrees=has_case and name not in parts,
    )


def _reading_lead(lexicon: Lexicon, typed: str, name: str, rest: float) -> float:
    """The name itself is taken to be as likely as a word in a hundred posts, since the user's posts are about it."""
    without_name = sum(best_reading(lexicon, word, left_out=name) for word in typed.split())
    return _limited(rest + log(100) - _MAX_LEAD - without_name)


def _is_reading_of(lexicon: Lexicon, words: str, name: str) -> bool:
    """The name with another word, in the plural, or in another country's spelling is no rival of it."""
    return name in (*words.split(), words.removesuffix("s"), words.removesuffix("'s")) or lexicon.same_drug(words, name)


def _total(scores: list[float]) -> float:
    """Adds up odds that are given as logarithms."""
    return _limited(float(np.logaddexp.reduce([*scores, -_MAX_LEAD])))


def _limited(lead: float) -> float:
    return max(-_MAX_LEAD, min(_MAX_LEAD, lead))
