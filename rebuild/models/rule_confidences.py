"""Measures how often each rule is right."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from lexnorm_core.counts.table import Counts
from lexnorm_core.evaluation.gold import GoldPost
from lexnorm_core.evaluation.scores import spelling_of
from lexnorm_core.options import Options
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.pipeline.reading import Request
from lexnorm_core.text.edits import NOTATION
from lexnorm_core.util.storage import Arrays, pack_words

# A rule's own record is blended with this many uses at its kind's rate, since most rules have few labels.
_KIND_WEIGHT = 5

# By kind and rule, whether each labelled use was right.
Record = dict[tuple[str, str], list[bool]]


def measure_rules(health_posts: Sequence[GoldPost], tweets: Sequence[GoldPost]) -> Arrays:
    """The tweets speak only for rules that the health posts do not: those of the `social` profile."""
    health = _record(health_posts, "medical")
    kinds: dict[str, list[bool]] = defaultdict(list)
    for (kind, _), outcomes in health.items():
        kinds[kind] += outcomes
    confidences = {f"{kind} ": float(np.mean(outcomes)) for kind, outcomes in kinds.items()}
    for (kind, rule), outcomes in (_record(tweets, "social") | health).items():
        if rule:
            blended = sum(outcomes) + _KIND_WEIGHT * confidences.get(f"{kind} ", np.mean(outcomes))
            confidences[f"{kind} {rule}"] = blended / (len(outcomes) + _KIND_WEIGHT)
    return {"rules": pack_words(confidences), "confidences": np.array(list(confidences.values())).round(3)}


def _record(posts: Sequence[GoldPost], profile: str) -> Record:
    record: Record = defaultdict(list)
    for kind, rule, is_right in _judged(Pipeline(Options(profile=profile, min_confidence=1), Counts()), posts):
        record[kind, rule].append(is_right)
    return record


def _judged(pipeline: Pipeline, posts: Iterable[GoldPost]) -> Iterator[tuple[str, str, bool]]:
    for post in posts:
        accepted = {(one.start, one.end): list(map(spelling_of, one.accepted)) for one in post.mistakes}
        for edit in pipeline.normalize([Request(post.text)])[0].edits:
            place = edit.start, edit.end
            if edit.kind not in NOTATION and (post.complete or place in accepted):
                is_right = spelling_of(edit.replacement) in accepted.get(place, [])
                yield edit.kind, str(edit.evidence.get("rule", "")), is_right
