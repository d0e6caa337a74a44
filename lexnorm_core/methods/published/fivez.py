"""Fivez et al. 2017: rank candidates by how well their vectors fit the context; and their noisy-channel baseline."""

from collections.abc import Iterator

from rapidfuzz.distance import OSA

from lexnorm_core.lm.sounds import sound
from lexnorm_core.methods.published.toolkit import MAX_DISTANCE, PublishedMethod, Toolkit, ranked
from lexnorm_core.ranking import Candidate, Ranking

# The context is this many words on each side. The farther ones weigh less.
_WINDOW = 9
# A candidate that the vectors lack has a vector made from its letters, which flatters it. Its score is divided by this.
_UNSEEN_PENALTY = 1.5
# A candidate is within this many edits of the word.
_MAX_EDITS = 2
# Or its sound is within this many edits of the word's.
_MAX_EDITS_OF_SOUND = 1
# The paper gives its baseline no weights. Here an edit costs this power of ten, and an edit of the sound costs 1.
_COST_OF_AN_EDIT = 2


def candidates_for(tools: Toolkit, word: str) -> Iterator[tuple[str, int, int]]:
    """Yields the words within two edits, or within one edit by sound, with both distances."""
    code = sound(word)
    for meant, edits in tools.neighbours(word, MAX_DISTANCE).items():
        by_sound = OSA.distance(code, sound(meant))
        if edits <= _MAX_EDITS or by_sound <= _MAX_EDITS_OF_SOUND:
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
                score = similarity / edits
                if unseen:
                    score /= _UNSEEN_PENALTY
                evidence = {"context_similarity": similarity, "distance": edits, "unseen": unseen}
                candidates.append(Candidate(meant, "spelling", score, evidence))
            yield from ranked(position, position, candidates)


def _likelihood(edits: int, edits_of_sound: int) -> float:
    return 10.0 ** -(_COST_OF_AN_EDIT * edits + edits_of_sound)


class NoisyChannel(PublishedMethod):
    """The corpus frequency is the prior; the likelihood falls with the edits in spelling and in sound."""

    def rankings(self, tools: Toolkit) -> Iterator[Ranking]:
        for position, word in tools.unknown():
            found = list(candidates_for(tools, word))
            odds = [(tools.count(meant) + 1) * _likelihood(edits, by_sound) for meant, edits, by_sound in found]
            total = sum(odds)
            candidates = [
                Candidate(meant, "spelling", own / total, {"distance": edits, "sound_distance": by_sound})
                for own, (meant, edits, by_sound) in zip(odds, found, strict=True)
            ]
            yield from ranked(position, position, candidates)
