"""Turns the edits that a reviewer has judged into labelled posts."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lexnorm_core.counts.table import Counts
from lexnorm_core.evaluation.gold import GoldPost, Mistake
from lexnorm_core.evaluation.scores import spelling_of
from lexnorm_core.options import Options
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.pipeline.reading import Request
from lexnorm_core.text.edits import CORRECTIONS


class Reviewed(NamedTuple):
    before: str
    written: str
    after: str
    #: The same as `written`, if the edit was rejected.
    meant: str
    community: str | None


def labelled_posts(places: Iterable[Reviewed]) -> Iterator[GoldPost]:
    corrector = Pipeline(Options(), Counts())
    rules = Pipeline(Options(disable=CORRECTIONS), Counts())
    for before, written, after, meant, community in places:
        text = before + written + after
        span = (len(before), len(before) + len(written))
        accepted = [meant]
        # The reviewer saw "does not", which the rules made of the ranker's "doesn't".
        for judged in corrector.rankings([text])[0] if meant != written else ():
            if judged.span == span:
                results = rules.normalize([Request(candidate.words) for candidate in judged.ranking.candidates])
                accepted += [one.text for one in results if spelling_of(one.normalized) == spelling_of(meant)]
        yield GoldPost(text, (Mistake(*span, tuple(accepted), "nonword"),), complete=False, community=community)
