"""The careful method. Its networks add what the language model says to the default's scores."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np

from lexnorm_core.lm.masked.files import model_files
from lexnorm_core.lm.masked.model import masked_model
from lexnorm_core.methods.careful import real_words, second_look
from lexnorm_core.methods.default.default import DefaultMethod
from lexnorm_core.methods.default.detect import Detections
from lexnorm_core.methods.default.features.matrix import CandidateSet
from lexnorm_core.methods.default.features.whole_post import Posts
from lexnorm_core.methods.default.ranker import Ranker, load_networks
from lexnorm_core.methods.default.scored import Scored
from lexnorm_core.policy import thresholds
from lexnorm_core.ranking import Query
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.util.storage import SHIPPED, Array

#: The names of each task's features.
CAREFUL_TASKS = {**second_look.FEATURES, "real_word": real_words.FEATURES}
CAREFUL_KIND = "careful ranker"

# In the units of `budget.py`, which here stand for four times as long: the context model's look at a word, and the
# language model's.
_READING_WORK = 1
_ASKING_WORK = 800


@cache
def shipped_networks() -> Ranker:
    return load_networks(SHIPPED / "careful.npz", CAREFUL_KIND, CAREFUL_TASKS)


class CarefulMethod(DefaultMethod):
    min_confidence = thresholds.MIN_CAREFUL_CONFIDENCE
    max_work = DefaultMethod.max_work + _READING_WORK + 2 * _ASKING_WORK

    def __init__(self, resources: Resources, ranker: Ranker, model_folder: Path | None) -> None:
        super().__init__(resources, ranker)
        self._model = masked_model(model_files(model_folder))
        self._real_words = real_words.CarefulRealWords(resources, self._model)

    def work(self, doc: Doc) -> Array:
        work = super().work(doc) + _READING_WORK
        posts, detections = self._extractors.detect([Query(doc, self._no_counts)])
        asked = [doubt.place for doubt in self._real_words.doubts.find(posts.batch)]
        for places in (asked, detections.nonword):
            work[[place.position for place in places]] += _ASKING_WORK
        return work

    def score(self, posts: Posts, detections: Detections) -> Iterator[Scored]:
        ranked = {scored.task: scored for scored in super().score(posts, detections)}
        real_word = ranked.pop("real_word", None)
        for scored in ranked.values():
            yield self.rescore(posts, scored)
        if found := self._real_words.extract(posts, detections.is_wanted, real_word):
            yield Scored("real_word", found, _real_word_scores(found))

    def score_real_words(self, queries: list[Query]) -> Scored | None:
        posts, detections = self._extractors.detect(queries)
        return next(self.score(posts, detections._replace(merge=[], nonword=[])), None)

    def rescore(self, posts: Posts, scored: Scored) -> Scored:
        look = second_look.second_look(self._model, posts, scored)
        if look is None:
            return scored
        scores = scored.scores.copy()
        scores[look.rows] += shipped_networks()[scored.task].scores(look.found.features)
        # The language model's verdict joins the evidence.
        leads = np.zeros(len(scores), np.float32)
        leads[look.rows] = look.found.features[:, look.found.names.index("language_model_lead")]
        features = np.column_stack((scored.found.features, leads))
        found = scored.found._replace(features=features, names=(*scored.found.names, "language_model_lead"))
        return Scored(scored.task, found, scores)

    def examine(self, queries: list[Query]) -> Iterator[tuple[str, CandidateSet]]:
        """Yields what this method's own networks would be given, so that they can be fitted."""
        posts, detections = self._extractors.detect(queries)
        ranked = {scored.task: scored for scored in super().score(posts, detections)}
        if found := self._real_words.extract(posts, detections.is_wanted, ranked.pop("real_word", None)):
            yield "real_word", found
        for task, scored in ranked.items():
            if look := second_look.second_look(self._model, posts, scored):
                yield task, look.found


def _real_word_scores(found: CandidateSet) -> Array:
    """The language model hardly knows brands. So it may speak for a drug, but not against the default's verdict."""
    scores = shipped_networks()["real_word"].scores(found.features)
    is_drug, by_default = (found.features[:, found.names.index(name)] for name in ("drug", "ranker_score"))
    return np.where(is_drug, np.maximum(scores, by_default), scores)
