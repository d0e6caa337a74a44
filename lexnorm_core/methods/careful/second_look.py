"""The features with which the language model settles a close call on an unknown word, or on a pair of words."""

from typing import NamedTuple

import numpy as np

from lexnorm_core.lm.masked.cloze import Blank, ContextWindow, Filling, fill, fill_roughly
from lexnorm_core.lm.masked.model import MaskedModel
from lexnorm_core.methods.default.features.matrix import CandidateSet, Feature, clipped
from lexnorm_core.methods.default.features.whole_post import Posts
from lexnorm_core.methods.default.scored import Scored
from lexnorm_core.text.casing import respell
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.util.storage import Array

#: A call is close if its best candidate has a confidence between these.
MIN_CLOSE = 0.03
MAX_CLOSE = 0.985
# A wider window gained nothing on these tasks.
_WINDOW = ContextWindow(before=18, after=12)
# A word that has a capital in more than this share of its uses is a name.
_CAPITALIZED_SHARE = 0.5
# In nats. Past this a score says nothing more.
_MAX_SCORE = 20.0

#: The default's features that say how far the language model is to be believed.
_KEPT_FEATURES = {
    "nonword": (
        *("length", "title_inside", "title_start", "acronym", "chatter", "post_drugs", "typed_zipf", "letter_rate"),
        *("distance", "split", "drug", "clinical", "name", "zipf", "context_fit", "place_unlisted", "place_drug"),
        *("typo_score", "same_sound", "known_misspelling", "posts", "posts_ratio", "post_length"),
    ),
    "merge": ("first_trusted", "second_trusted", "frequency_ratio", "pair_seen", "context_odds", "drug", "clinical"),
}


class Fillings(NamedTuple):
    """What the language model makes of a candidate, and of the text as typed. All are log probabilities."""

    meant_first: Feature
    meant_rest: Feature
    meant_pieces: Feature
    typed_first: Feature
    typed_rest: Feature
    typed_pieces: Feature
    best_piece: Feature
    language_model_lead: Feature

    @classmethod
    def of(cls, typed: Filling, meant: Filling) -> "Fillings":
        lead = meant.first + meant.rest - typed.first - typed.rest
        return cls(*meant[:3], *typed[:3], meant.best, lead)


FEATURES = {task: ("ranker_score", *Fillings._fields, *kept) for task, kept in _KEPT_FEATURES.items()}


class SecondLook(NamedTuple):
    #: The close calls, with `FEATURES`.
    found: CandidateSet
    #: The row that each candidate has among all those of its task.
    rows: Array


def second_look(model: MaskedModel, posts: Posts, scored: Scored) -> SecondLook | None:
    found = scored.found
    close = [
        (place, rows)
        for place, rows in scored.places_over(MIN_CLOSE)
        if MIN_CLOSE <= scored.confidences[rows].max() <= MAX_CLOSE and len(posts.docs[place.post].words) > found.length
    ]
    if not close:
        return None
    blanks = [
        blank_at(posts.docs[place.post], place.position, found.length, found.words[rows]) for place, rows in close
    ]
    # An unknown word has many pieces, and scoring them all gains little for seven times the work.
    filled = (fill if scored.task == "merge" else fill_roughly)(model, blanks, _WINDOW)
    fillings = [Fillings.of(typed, meant) for typed, *others in filled for meant in others]
    all_rows = np.concatenate([np.arange(rows.start, rows.stop) for _, rows in close])
    scores = np.column_stack((scored.scores[all_rows], fillings))
    kept = found.features[all_rows][:, [found.names.index(name) for name in _KEPT_FEATURES[scored.task]]]
    candidates = CandidateSet(
        places=[place for place, _ in close],
        length=found.length,
        sizes=np.array([rows.stop - rows.start for _, rows in close]),
        words=[found.words[row] for row in all_rows.tolist()],
        features=np.column_stack((clipped(scores, _MAX_SCORE), kept)).astype(np.float32),
        names=FEATURES[scored.task],
    )
    return SecondLook(candidates, all_rows)


def blank_at(doc: Doc, first: int, length: int, candidates: list[str]) -> Blank:
    """Returns the blank for a run of words. Its wordings are the text as typed, and then each candidate."""
    start, end = doc.span(first, first + length - 1)
    written = doc.text[start:end]
    return Blank(doc.text, start, end, [written, *(_wording(doc, written, words) for words in candidates)])


def _wording(doc: Doc, written: str, words: str) -> str:
    """The language model has seldom seen a name such as "Crohn's" without its capital."""
    lexicon = doc.vocab.lexicon
    is_name = words in lexicon.ids and lexicon.capitalized[lexicon.ids[words]] > _CAPITALIZED_SHARE
    return words.capitalize() if is_name and written.islower() else respell(written, words)
