"""Fivez et al. 2017: rank candidates by how well their vectors fit the context; and their noisy-channel baseline."""

from collections.abc import Iterator

from rapidfuzz.distance import OSA

from lexnorm_core.lm.sounds import sound
from lexnorm_core.methods.published.toolkit import PublishedMethod, Toolkit, ranked
from lexnorm_core.ranking import Candidate, Ranking

_WINDOW = 9
_UNSEEN_PENALTY = 1.5


def candidates_for(tools: Toolkit, word: str) -> Iterator[tuple[str, int, int]]:
    """Yields the words within two edits, or within one edit by sound, with both distances."""
    code = sound(word)
    for meant, edits in tools.neighbours(word, 5).items():
        by_sound = OSA.distance(code, sound(meant))
        if edits <= 2 or by_sound <= 1:
            yield meant, edits, by_sound


class Fivez(PublishedMethod):
    def rankings(self, tools: Toolkit) -> Iterator[Ranking]:
        vectors = tools.vectors
        for position, word in tools.unknown():
            context = tools.context(position, position, _WINDOW, reciprocal=True)
            candidates = []
            for meant, edits, _ in candidates_for(tools, word):
                # With no context to go on, only the edit distance is left.
                similarity = vectors.similarity(meant, context) if vectors and context is not None else 1.0
                unseen = bool(vectors and meant not in vectors.ids)
                score = similarity / edits / (_UNSEEN_PENALTY if unseen else 1)
                evidence = {"context_similarity": similarity, "distance": edits, "unseen": unseen}
                candidates.append(Candidate(meant, "spelling", score, evidence))
            yield from ranked(position, position, candidates)


class NoisyChannel(PublishedMethod):
    """The corpus frequency is the prior; the likelihood falls with the edits in spelling and in sound."""

    def rankings(self, tools: Toolkit) -> Iterator[Ranking]:
        for position, word in tools.unknown():
            found = list(candidates_for(tools, word))
            odds = [(tools.count(meant) + 1) * 10.0 ** -(2 * edits + by_sound) for meant, edits, by_sound in found]
            total = sum(odds)
            candidates = [
                Candidate(meant, "spelling", own / total, {"distance": edits, "sound_distance": by_sound})
                for own, (meant, edits, by_sound) in zip(odds, found, strict=True)
            ]
            yield from ranked(position, position, candidates)
