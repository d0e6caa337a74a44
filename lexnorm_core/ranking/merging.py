"""The evidence on two words that may be one: "head ache"."""

from collections.abc import Iterator
from math import log

from lexnorm_core.lexicon.words import ENGLISH, TARGET, TRUSTED, Lexicon
from lexnorm_core.ranking.network import Question
from lexnorm_core.text.document import Document

FEATURES = (
    *(
        "frequency",
        "zipf",
        "english",
        "pair_seen",
        "pair_frequency",
        "frequency_ratio",
        "first_length",
        "second_length",
    ),
    *("first_frequency", "second_frequency", "rarer_part", "first_trusted", "second_trusted", "second_capital"),
    *("fit_left", "fit_right", "fit_far_left", "typed_left", "typed_right", "typed_far_left", "typed_far_right"),
    *("bound_left", "bound_right", "weaker_gain", "odds"),
)


class MergeEvidence:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    def questions(self, document: Document, firsts: list[int]) -> Iterator[Question]:
        for first in firsts:
            whole = "".join(document.words[first : first + 2])
            if (
                document.gaps[first + 1] == " "
                and self._lexicon.flags_of(whole) & TARGET
                and len(whole) > 3
                and all(map(document.is_prose, (first, first + 1)))
                and "'" not in "".join(document.joiners(first, first + 1))
            ):
                yield Question(first, first + 1, [whole], [self._evidence(document, first, whole)])

    def _evidence(self, document: Document, position: int, whole: str) -> tuple[float, ...]:
        lexicon, ngrams = self._lexicon, self._lexicon.ngrams
        parts = document.words[position : position + 2]
        first, second, joined = lexicon.ngram_ids([*parts, whole])
        context = lexicon.ngram_ids(document.context(position, position + 1))
        frequencies = [log(lexicon.weight_of(part)) for part in parts]
        follows, at = ngrams.bigram(first, second)
        seen = at >= 0 and first > 0 and second > 0
        pair_frequency = frequencies[0] + (follows if seen else frequencies[1] - 14)
        frequency = log(lexicon.weight_of(whole))
        fit = ngrams.fit_of(context, joined, joined)
        typed_fit = ngrams.fit_of(context, first, second)
        # How much the pair belongs with a neighbour, as in "day to day".
        bound_left = ngrams.trigram(ngrams.bigram(context[1], first)[1], second, follows) - follows
        onward = ngrams.bigram(second, context[2])[0]
        bound_right = ngrams.trigram(at, context[2], onward) - onward
        return (
            frequency,
            lexicon.zipf_of(whole),
            lexicon.flags_of(whole) & ENGLISH > 0,
            seen,
            pair_frequency,
            frequency - pair_frequency,
            *(min(len(part), 6) for part in parts),
            *frequencies,
            min(frequencies),
            *(lexicon.flags_of(part) & TRUSTED > 0 for part in parts),
            document.written(position + 1)[0].isupper() and not document.is_shouted(position + 1),
            *fit[:3],
            *typed_fit,
            bound_left,
            bound_right,
            min(fit[0] - typed_fit[0], fit[1] - typed_fit[1]),
            frequency - pair_frequency + sum(fit) - sum(typed_fit) - bound_left - bound_right,
        )
