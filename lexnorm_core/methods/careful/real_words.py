"""The features of a real word that the language model finds out of place."""

from collections.abc import Iterator
from math import log
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA

from lexnorm_core.lexicon.flags import INFORMAL
from lexnorm_core.lm.masked.cloze import Blank, ContextWindow, Filling, fill, fill_roughly
from lexnorm_core.lm.masked.model import MaskedModel
from lexnorm_core.methods.careful.doubts import Doubt, DoubtFinder, Suspect
from lexnorm_core.methods.careful.second_look import MIN_CLOSE, Fillings, blank_at
from lexnorm_core.methods.default.features import real_word
from lexnorm_core.methods.default.features.matrix import CandidateSet, Feature, names_of, pack, rows_of, unpack
from lexnorm_core.methods.default.features.whole_post import POST_FEATURES, Posts
from lexnorm_core.methods.default.scored import Scored
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.token_batch import Place
from lexnorm_core.util.storage import Array

#: Every doubt gets one pass through a narrow window. The few that are left get a wider one.
FIRST_WINDOW = ContextWindow(before=14, after=10)
_SECOND_WINDOW = ContextWindow(before=28, after=14)
# In nats: the odds that a look-alike needs after the first pass.
_MIN_ODDS = -2.5
_MAX_CANDIDATES = 2
# In nats: about what a word's later piece costs, once its first is known.
_COST_OF_A_PIECE = 1.0
# In nats. The context model is wrong more often than the language model.
_CONTEXT_HANDICAP = 3.0
# What stands for the ranker's score where the look-alike was none of its candidates.
_UNRANKED = -7.0


class Evidence(NamedTuple):
    """What the default's models, and the first pass, say about a look-alike."""

    ranker_score: Feature
    is_ranked: Feature
    typo_score: Feature
    distance: Feature
    typed_frequency: Feature
    frequency: Feature
    typed_informal: Feature
    typed_context: Feature
    context_fit: Feature
    context_odds: Feature
    first_pass_lead: Feature
    #: How far the language model puts it behind its likeliest token.
    behind_best_piece: Feature
    #: Its odds by the error model and the language model together.
    odds: Feature


FEATURES = (*POST_FEATURES, *names_of(real_word.RealWordWriting, real_word.Likeness, Evidence, Fillings))


class _Survivor(NamedTuple):
    suspect: Suspect
    first_pass_lead: float


class CarefulRealWords:
    def __init__(self, resources: Resources, model: MaskedModel) -> None:
        self._lexicon = resources.lexicon
        self._model = model
        self.doubts = DoubtFinder(resources)

    def extract(self, posts: Posts, is_wanted: Array | None, ranked: Scored | None) -> CandidateSet | None:
        """`ranked` has the default's own candidates. Those that it doubts are looked at too."""
        doubts = {doubt.place: doubt for doubt in self.doubts.find(posts.batch, is_wanted)}
        ranker_scores: dict[tuple[Place, int], float] = {}
        for place, typed_fit, suspect, score in self._default_suspects(ranked) if ranked else ():
            ranker_scores[place, suspect.id] = score
            suspects = doubts.setdefault(place, Doubt(place, typed_fit, [])).suspects
            if suspect.id not in [one.id for one in suspects]:
                suspects.append(suspect)
        survivors = self._first_pass(posts, sorted(doubts.values()), ranker_scores)
        if not survivors:
            return None

        blanks = [self._blank(posts, place, [one.suspect for one in own]) for place, own in survivors.items()]
        packed = []
        words = []
        for (place, own), (typed, *others) in zip(
            survivors.items(), fill(self._model, blanks, _SECOND_WINDOW), strict=True
        ):
            doc = posts.docs[place.post]
            for survivor, meant in zip(own, others, strict=True):
                word = self._lexicon.words[survivor.suspect.id]
                by_ranker = ranker_scores.get((place, survivor.suspect.id))
                evidence = self._evidence(doc, doubts[place], survivor, by_ranker, typed, meant)
                described = real_word.writing_of(doc, place.position) + real_word.likeness_of(doc, place.position, word)
                packed.append(posts.features(place) + pack(described + evidence + Fillings.of(typed, meant)))
                words.append(word)
        sizes = np.array(list(map(len, survivors.values())))
        return CandidateSet(list(survivors), 1, sizes, words, rows_of(unpack(packed)), FEATURES)

    def _default_suspects(self, ranked: Scored) -> Iterator[tuple[Place, float, Suspect, float]]:
        """Yields each with its place, the typed word's fit, and the ranker's score."""
        found = ranked.found
        columns = [found.names.index(name) for name in ("typed_context", "typo_score", "context_fit", "context_odds")]
        for place, rows in ranked.places_over(MIN_CLOSE):
            for row in range(rows.start, rows.stop):
                typed_fit, *scores = found.features[row, columns].tolist()
                yield place, typed_fit, Suspect(self._lexicon.ids[found.words[row]], *scores), ranked.scores.item(row)

    def _first_pass(
        self, posts: Posts, doubts: list[Doubt], ranker_scores: dict[tuple[Place, int], float]
    ) -> dict[Place, list[_Survivor]]:
        """Returns the best look-alikes of each doubt, if the language model does not rule them out."""
        blanks = [self._blank(posts, doubt.place, doubt.suspects) for doubt in doubts]
        survivors = {}
        for doubt, (typed, *others) in zip(doubts, fill_roughly(self._model, blanks, FIRST_WINDOW), strict=True):
            odds = {}
            for suspect, meant in zip(doubt.suspects, others, strict=True):
                lead = _first_pass_lead(typed, meant)
                by_ranker = ranker_scores.get((doubt.place, suspect.id), _UNRANKED)
                # One mask is too little room for a word of several pieces, so there the context model has a say.
                by_context = suspect.odds - _CONTEXT_HANDICAP if meant.pieces > 1 else _UNRANKED
                odds[_Survivor(suspect, lead)] = max(suspect.typo_score + lead, by_ranker, by_context)
            best_first = sorted(odds, key=odds.__getitem__, reverse=True)[:_MAX_CANDIDATES]
            if kept := [one for one in best_first if odds[one] > _MIN_ODDS]:
                survivors[doubt.place] = kept
        return survivors

    def _blank(self, posts: Posts, place: Place, suspects: list[Suspect]) -> Blank:
        return blank_at(posts.docs[place.post], place.position, 1, [self._lexicon.words[one.id] for one in suspects])

    def _evidence(
        self, doc: Doc, doubt: Doubt, survivor: _Survivor, ranker_score: float | None, typed: Filling, meant: Filling
    ) -> Evidence:
        lexicon = self._lexicon
        suspect = survivor.suspect
        word = doc.words[doubt.place.position]
        return Evidence(
            ranker_score=_UNRANKED if ranker_score is None else max(ranker_score, _UNRANKED),
            is_ranked=ranker_score is not None,
            typo_score=suspect.typo_score,
            distance=OSA.distance(word, lexicon.words[suspect.id]),
            typed_frequency=log(lexicon.weight_of(word)),
            frequency=log(lexicon.weight[suspect.id]),
            typed_informal=lexicon.has(word, INFORMAL),
            typed_context=doubt.typed_fit,
            context_fit=suspect.fit,
            context_odds=suspect.odds,
            first_pass_lead=survivor.first_pass_lead,
            behind_best_piece=meant.first - meant.best,
            odds=suspect.typo_score + Fillings.of(typed, meant).language_model_lead,
        )


def _first_pass_lead(typed: Filling, meant: Filling) -> float:
    """Returns how much better a look-alike fits than the word as typed, when only first pieces are scored."""
    return meant.first - typed.first - _COST_OF_A_PIECE * (meant.pieces - typed.pieces)
