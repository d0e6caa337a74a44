"""Judges edits against labels."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from lexnorm_core.evaluation.gold import GoldPost, Mistake
from lexnorm_core.normalizer import Normalizer
from lexnorm_core.text.casing import folded
from lexnorm_core.text.edits import Edit, apply_edits

# A number with its separators, or a word with its apostrophes.
_find_spelled = re.compile(r"\d+(?:[.,]\d+)*|[^\W\d_]+(?:'[^\W\d_]+)*").findall


def spelling_of(text: str) -> list[str]:
    """Returns what is judged: neither case, nor hyphens, nor spaces beside punctuation and digits."""
    return _find_spelled(folded(text))


class Verdict(NamedTuple):
    #: "fixed", "wrong" or "missed" for a labelled error; "broken" for an edit to a correct word.
    outcome: str
    kind: str
    typed: str
    became: str
    accepted: tuple[str, ...]
    confidence: float


@dataclass(frozen=True)
class Score:
    right: int
    made: int
    wanted: int

    @property
    def precision(self) -> float:
        return self.right / self.made if self.made else 0.0

    @property
    def recall(self) -> float:
        return self.right / self.wanted if self.wanted else 0.0

    @property
    def f1(self) -> float:
        return 2 * self.right / (self.made + self.wanted) if self.right else 0.0


def judge(post: GoldPost, edits: Sequence[Edit]) -> Iterator[Verdict]:
    respellings = [edit for edit in edits if spelling_of(edit.original) != spelling_of(edit.replacement)]
    asked_for: set[Edit] = set()
    for mistake in post.mistakes:
        # The edits are sorted and do not overlap.
        first = bisect_right(respellings, mistake.start, key=lambda edit: edit.end)
        end = bisect_left(respellings, mistake.end, key=lambda edit: edit.start)
        touching = respellings[first:end]
        asked_for.update(touching)
        if mistake.kind != "optional":
            yield _verdict_on(mistake, post.text, touching)
    if post.complete:
        for edit in respellings:
            if edit not in asked_for:
                yield Verdict("broken", edit.kind, edit.original, edit.replacement, (), edit.confidence)


def _verdict_on(mistake: Mistake, text: str, edits: list[Edit]) -> Verdict:
    """Judges the edits that touch a mistake. They may reach past it, and must leave the rest as it was."""
    if not edits:
        typed = text[mistake.start : mistake.end]
        return Verdict("missed", mistake.kind, typed, typed, mistake.accepted, 0.0)
    start = min(mistake.start, *(edit.start for edit in edits))
    end = max(mistake.end, *(edit.end for edit in edits))
    typed = text[start:end]
    shifted = [replace(edit, start=edit.start - start, end=edit.end - start) for edit in edits]
    became = apply_edits(typed, shifted)
    before = text[start : mistake.start]
    after = text[mistake.end : end]
    is_right = any(spelling_of(became) == spelling_of(before + accepted + after) for accepted in mistake.accepted)
    confidence = min(edit.confidence for edit in edits)
    return Verdict("fixed" if is_right else "wrong", mistake.kind, typed, became, mistake.accepted, confidence)


def judge_all(normalizer: Normalizer, posts: Sequence[GoldPost]) -> list[Verdict]:
    verdicts: list[Verdict] = []
    for post in posts:
        verdicts += judge(post, normalizer.normalize(post.text, post.community).edits)
    return verdicts


def correction_score(verdicts: Iterable[Verdict], *, real_words: bool, min_confidence: float = 0.0) -> Score:
    """Without `real_words`, labelled real-word errors are left out. A broken word always counts."""
    judged = [verdict for verdict in verdicts if real_words or verdict.kind != "realword"]
    made = Counter(verdict.outcome for verdict in judged if verdict.confidence >= min_confidence)
    wanted = sum(verdict.outcome != "broken" for verdict in judged)
    return Score(made["fixed"], made["fixed"] + made["wrong"] + made["broken"], wanted)


def broken_in_10k_words(posts: Iterable[GoldPost], verdicts: Iterable[Verdict]) -> float | None:
    words = sum(len(post.text.split()) for post in posts if post.complete)
    broken = sum(verdict.outcome == "broken" for verdict in verdicts)
    return 10_000 * broken / words if words else None
