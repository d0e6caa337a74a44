"""Bounds the work on one post. Work is counted and not timed, so a post gives the same result on any machine.

A unit is about what it takes to read one plain word.
"""

from typing import NamedTuple

from lexnorm_core.methods.protocol import Method
from lexnorm_core.rules.rule_set import RuleSet
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import HAS_RULE

#: For the first reading of a post. Ordinary prose stays within it up to the longest legal post.
MAX_WORK = 600_000
MAX_PASSES = 12
# All the readings of a post together may take this many times `MAX_WORK`.
_ALL_READINGS = 2
_WORD = 1
_RULE = 4
_RULE_WITH_CONTEXT_MODEL = 30


class Budget(NamedTuple):
    #: The offset from which the post is left as typed, or None if all of it is corrected.
    cut: int | None
    #: How often the method may read the post.
    readings: int


WHOLE_POST = Budget(None, MAX_PASSES)


def budget_for(doc: Doc, rules: RuleSet, method: Method) -> Budget:
    if len(doc.words) * (_WORD + _RULE_WITH_CONTEXT_MODEL + method.max_work) <= MAX_WORK:
        return WHOLE_POST
    work = _WORD + method.work(doc)
    for at in doc.positions_with(HAS_RULE):
        work[at] += _RULE_WITH_CONTEXT_MODEL if rules.asks_context_model(doc.words[at], doc.flags[at]) else _RULE
    work = work.cumsum()
    if work[-1] <= MAX_WORK:
        return Budget(None, _ALL_READINGS * MAX_WORK // int(work[-1]))
    return Budget(_cut_before(doc, int(work.searchsorted(MAX_WORK, "right"))), _ALL_READINGS)


def _cut_before(doc: Doc, position: int) -> int:
    """Returns where a word's sentence starts, so that no rule sees half a phrase."""
    return doc.span(doc.sentence_start(position))[0]
