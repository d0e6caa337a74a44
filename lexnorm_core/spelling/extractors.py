"""The three tasks of the default method. Each has its own features and its own network."""

from collections.abc import Iterator, Sequence

from lexnorm_core.lexicon.screen import Screen
from lexnorm_core.method import Query
from lexnorm_core.resources import Resources
from lexnorm_core.spelling.detect import Detections, detect, positions_to_read
from lexnorm_core.spelling.features.matrix import CandidateSet
from lexnorm_core.spelling.features.merge import MergeExtractor
from lexnorm_core.spelling.features.nonword import NonwordExtractor
from lexnorm_core.spelling.features.post import Posts
from lexnorm_core.spelling.features.real_word import RealWordExtractor
from lexnorm_core.tokens.batch import TokenBatch

#: The names of each task's features, in the order of its matrix.
TASKS = {
    "merge": MergeExtractor.features,
    "nonword": NonwordExtractor.features,
    "real_word": RealWordExtractor.features,
}


class Extractors:
    def __init__(self, resources: Resources) -> None:
        self._screen = Screen(resources.lexicon.arrays)
        self._merge, self._nonword = MergeExtractor(resources), NonwordExtractor(resources)
        self._real_word = RealWordExtractor(resources)

    def detect(self, queries: Sequence[Query]) -> tuple[Posts, Detections]:
        batch = TokenBatch([query.doc for query in queries])
        detections = detect(batch, self._screen, [positions_to_read(query) for query in queries])
        return Posts(batch, queries, detections.unknown), detections

    def extract(self, posts: Posts, detections: Detections) -> Iterator[tuple[str, CandidateSet]]:
        """Yields the candidate set of each task that has one."""
        for task, extractor in (("merge", self._merge), ("nonword", self._nonword), ("real_word", self._real_word)):
            if (places := getattr(detections, task)) and (found := extractor.extract(posts, places)):
                yield task, found
