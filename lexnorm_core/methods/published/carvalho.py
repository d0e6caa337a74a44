"""Carvalho and Curto 2014: correct near-identical words to known ones, and then rare words to frequent ones."""

from collections.abc import Iterator

from rapidfuzz.distance import OSA, Indel

from lexnorm_core.methods.published.toolkit import MAX_DISTANCE, PublishedMethod, Toolkit, ranked
from lexnorm_core.policy import reasons
from lexnorm_core.ranking import Candidate, Ranking

# The method leaves shorter words, which are near too many others.
_MIN_LENGTH = 3
# It leaves longer words too.
_MAX_LENGTH = 15
# The similarity at which the first pass takes a word for a known one.
_STRICT_SIMILARITY = 0.935
# The similarity that the second pass asks for. The paper's 0.6 belongs to its own scale.
_LENIENT_SIMILARITY = 0.75
# The paper's limits are counts in its corpus, so here they are shares of this many words.
_WORDS_IN_THE_PAPER = 177e6
# The second pass corrects only to a word that is more frequent than this.
_FREQUENT_SHARE = 1400 / _WORDS_IN_THE_PAPER
# It corrects only a word that is rarer than this.
_RARE_SHARE = 800 / _WORDS_IN_THE_PAPER
# Counts are of posts, and "the" is in most of them.
_WORDS_IN_A_POST = 100


class Carvalho(PublishedMethod):
    def rankings(self, tools: Toolkit) -> Iterator[Ranking]:
        for position, word in tools.unknown(_MIN_LENGTH):
            if len(word) <= _MAX_LENGTH:
                near = sorted(tools.neighbours(word, MAX_DISTANCE), key=tools.count, reverse=True)
                yield from _first_pass(tools, position, near) or _second_pass(tools, position, near)


def _first_pass(tools: Toolkit, position: int, near: list[str]) -> list[Ranking]:
    word = tools.doc.words[position]
    candidates = []
    for meant in near:
        similarity = Indel.normalized_similarity(word, meant)
        if meant in tools.lexicon.trusted and similarity >= _STRICT_SIMILARITY:
            candidates.append(_candidate(tools, meant, similarity, 1))
    return ranked(position, position, candidates)


def _second_pass(tools: Toolkit, position: int, near: list[str]) -> list[Ranking]:
    word = tools.doc.words[position]
    corpus_words = _WORDS_IN_A_POST * tools.count("the")
    frequent = [meant for meant in near if tools.count(meant) > _FREQUENT_SHARE * corpus_words]
    candidates = [_candidate(tools, meant, OSA.normalized_similarity(word, meant), 2) for meant in frequent]
    veto = None
    if tools.count(word) >= _RARE_SHARE * corpus_words:
        veto = reasons.NOT_RARE
    elif all(candidate.confidence < _LENIENT_SIMILARITY for candidate in candidates):
        veto = reasons.NOTHING_SIMILAR
    return ranked(position, position, candidates, veto)


def _candidate(tools: Toolkit, meant: str, similarity: float, pass_number: int) -> Candidate:
    evidence = {"similarity": similarity, "pass": pass_number, "posts": tools.count(meant)}
    return Candidate(meant, "spelling", similarity, evidence)
