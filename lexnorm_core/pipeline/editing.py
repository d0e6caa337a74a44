"""The stage that edits posts: the rules, and then the method under the policy.

One edit can make way for another ("didnt", "didn't", "did not"), so passes repeat until nothing changes. The method,
which costs the most, reads text that the rules have finished with, and while it has its capitals.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lexnorm_core.counts.view import CountsView
from lexnorm_core.methods.protocol import Method
from lexnorm_core.pipeline.budget import budget_for
from lexnorm_core.pipeline.draft import Draft
from lexnorm_core.pipeline.guard import Guard
from lexnorm_core.pipeline.reading import Reading
from lexnorm_core.policy.policy import Policy
from lexnorm_core.policy.thresholds import MIN_SUGGESTED
from lexnorm_core.ranking import Query, Ranking, Reason
from lexnorm_core.rules.lowercase import lowercase_edits
from lexnorm_core.rules.rule_set import RuleSet
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.offsets import Range
from lexnorm_core.text.scripts import ENGLISH_CODE
from lexnorm_core.tokens.doc import Doc, TokenEdit


class Judged(NamedTuple):
    """A ranking, at its offsets in the text as typed, with the reason to leave it if there is one."""

    span: Range
    ranking: Ranking
    reason: Reason | None


class Edited(NamedTuple):
    #: The tokens as the edits leave them, up to `uncorrected_from`.
    doc: Doc
    #: Against the text as typed.
    edits: Sequence[Edit] = ()
    #: What the policy made of each ranking, in the order in which they were made.
    judged: Sequence[Judged] = ()
    uncorrected_from: int | None = None


@dataclass(slots=True)
class _Work:
    """What the editor keeps about one post between its passes."""

    draft: Draft
    query: Query
    judged: list[Judged] = field(default_factory=list)
    #: The words that came close to being corrected.
    close_calls: set[str] = field(default_factory=set)


class Editor:
    def __init__(self, rules: RuleSet, method: Method, policy: Policy, guard: Guard, *, lowercases: bool) -> None:
        self._rules = rules
        self._method = method
        self._policy = policy
        self._guard = guard
        self._lowercases = lowercases

    def edit(self, readings: Sequence[Reading], views: Sequence[CountsView], *, judges_all: bool) -> list[Edited]:
        """Leaves the readings as they are. Unless it `judges_all`, `judged` has only the refused close calls."""
        work = {
            number: self._start(reading, views[number])
            for number, reading in enumerate(readings)
            if reading.language == ENGLISH_CODE
        }
        active = list(work.values())
        passes = 0
        while active:
            passes += 1
            active = self._correct(active, passes, judges_all=judges_all)
        edited = [Edited(reading.doc) for reading in readings]
        for number, post in work.items():
            edited[number] = Edited(post.draft.doc, post.draft.edits, post.judged, post.draft.budget.cut)
        return edited

    def _start(self, reading: Reading, counts: CountsView) -> _Work:
        draft = Draft(reading, budget_for(reading.doc, self._rules, self._method))
        self._apply_rules(draft)
        return _Work(draft, Query(draft.doc, counts))

    def _apply_rules(self, draft: Draft) -> None:
        while self._apply(draft, self._rules.propose(draft.doc)):
            pass

    def _apply(self, draft: Draft, proposed: list[TokenEdit]) -> bool:
        return bool(proposed) and draft.apply(self._guard.allowed(draft.doc, proposed))

    def _correct(self, posts: list[_Work], passes: int, *, judges_all: bool) -> list[_Work]:
        """Makes one pass of corrections, and returns the posts that it changed."""
        min_confidence = 0.0 if judges_all else min(self._policy.lowest_threshold, MIN_SUGGESTED)
        changed = []
        for post, rankings in zip(posts, self._rank(posts, passes, min_confidence), strict=True):
            if not (rankings or self._lowercases):
                continue
            draft = post.draft
            draft.doc.track_changes()
            is_changed = self._apply(draft, self._corrections(post, rankings, judges_all=judges_all))
            if not is_changed and self._lowercases:
                is_changed = self._apply(draft, lowercase_edits(draft.doc))
            if is_changed:
                self._apply_rules(draft)
                post.query = Query(draft.doc, post.query.counts, _to_read_again(draft.doc, post.close_calls))
                changed.append(post)
        return changed

    def _rank(self, posts: list[_Work], passes: int, min_confidence: float) -> list[list[Ranking]]:
        """The method reads a post only as often as its budget allows."""
        are_read = [self._policy.is_on and passes <= post.draft.budget.readings for post in posts]
        queries = [post.query for post, is_read in zip(posts, are_read, strict=True) if is_read]
        found = iter(self._method.rank(queries, min_confidence) if queries else ())
        return [next(found) if is_read else [] for is_read in are_read]

    def _corrections(self, post: _Work, rankings: list[Ranking], *, judges_all: bool) -> list[TokenEdit]:
        doc = post.draft.doc
        edits = []
        for ranking in rankings:
            reason = self._policy.reason_to_leave(post.query, ranking)
            if reason or judges_all:
                span = post.draft.as_typed(doc.span(ranking.first, ranking.last))
                post.judged.append(Judged(span, ranking, reason))
            if reason and ranking.candidates[0].confidence >= MIN_SUGGESTED:
                post.close_calls.add(doc.words[ranking.first])
            if reason is None:
                edits.append(doc.edit(ranking.first, ranking.last, *ranking.candidates[0]))
        return edits


def _to_read_again(doc: Doc, close_calls: set[str]) -> list[int]:
    """Returns the positions of the new words and of the close calls, which an edit anywhere in the post may settle."""
    if not close_calls:
        return doc.changed_positions()
    return doc.changed_positions() + [at for at, word in enumerate(doc.words) if word in close_calls]
