"""The three tasks of the default method. Each has its own features and its own network."""

from collections.abc import Iterator, Sequence

from lexnorm_core.lexicon.screen import Screen
from lexnorm_core.methods.default.detect import Detections, detect
from lexnorm_core.methods.default.features.matrix import CandidateSet
from lexnorm_core.methods.default.features.merge import MergeExtractor
from lexnorm_core.methods.default.features.nonword import NonwordExtractor
from lexnorm_core.methods.default.features.real_word import RealWordExtractor
from lexnorm_core.methods.default.features.whole_post import Posts
from lexnorm_core.ranking import Query
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.token_batch import TokenBatch

#: The names of each task's features, in the order of its matrix.
TASKS = {
    "merge": MergeExtractor.features,
    "nonword": NonwordExtractor.features,
    "real_word": RealWordExtractor.features,
}


class Extractors:
    def __init__(self, resources: Resources) -> None:
        self._screen = Screen(resources.lexicon.arrays)
        self._merge = MergeExtractor(resources)
        self.nonword = NonwordExtractor(resources)
        self._real_word = RealWordExtractor(resources)

    def detect(self, queries: Sequence[Query]) -> tuple[Posts, Detections]:
        batch = TokenBatch([query.doc for query in queries])
        return Posts(batch, queries), detect(batch, self._screen, queries)

    def extract(self, posts: Posts, detections: Detections) -> Iterator[tuple[str, CandidateSet]]:
        """Yields the candidate set of each task that has one."""
        if detections.merge:
            yield "merge", self._merge.extract(posts, detections.merge)
        if detections.nonword and (found := self.nonword.extract(posts, detections.nonword)):
            yield "nonword", found
        if len(detections.real_word) and (found := self._real_word.extract(posts, detections.real_word)):
            yield "real_word", found
