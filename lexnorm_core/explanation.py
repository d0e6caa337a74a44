"""Says what became of each word that was changed or doubted, and why."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from lexnorm_core.engine import Engine, Request
from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.reasons import Reason
from lexnorm_core.ranking.leaving.unasked import is_acronym, why_no_word
from lexnorm_core.ranking.method import Candidate
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.language import ENGLISH
from lexnorm_core.text.offsets import Range


class _Finding(NamedTuple):
    outcome: str
    #: The name of the reason to leave it.
    reason: str | None
    candidates: list[Candidate]


def explain_text(engine: Engine, text: str, community: str | None = None) -> dict[str, Any]:
    (draft,) = engine.prepare([Request(text, community)])
    result = engine.finish(draft)
    if result.language == ENGLISH:
        findings = dict(_doubts(engine, Document(text, community)))
    else:
        reason = reasons.FOREIGN_POST
        findings = {(0, len(text)): _left(reason._replace(why=f"{reason.why} ({result.language})"), [])}
    for edit in (*draft.rejected, *result.edits):
        known = findings.get((edit.start, edit.end))
        candidates = known.candidates if known else []
        findings = {span: one for span, one in findings.items() if not edit.start <= span[0] < span[1] <= edit.end}
        finding = _left(reasons.REJECTED, candidates) if edit in draft.rejected else _changed(edit, candidates)
        findings[edit.start, edit.end] = finding
    words = [
        {
            "start": start,
            "end": end,
            "written": text[start:end],
            "outcome": outcome,
            "reason": reason_name,
            "candidates": [candidate._asdict() for candidate in candidates],
        }
        for (start, end), (outcome, reason_name, candidates) in sorted(findings.items())
    ]
    return {"text": text, "normalized": result.normalized, "language": result.language, "words": words}


def _doubts(engine: Engine, document: Document) -> Iterator[tuple[Range, _Finding]]:
    """A later finding on a place tells more than an earlier one."""
    shielded = engine.shield.reasons_by_position(document)
    for position in document.positions(engine.knowledge.unknown_words(document)):
        unasked = reasons.ACRONYM if is_acronym(document, position) else reasons.NO_CANDIDATE
        yield document.span(position), _left(shielded.get(position) or why_no_word(document, position) or unasked, [])
    for ranking in engine.correction.review(document):
        reason = shielded.get(ranking.first) or ranking.objection
        crowded_out = _Finding("left, because another edit came first", None, ranking.candidates)
        yield document.span(ranking.first, ranking.last), _left(reason, ranking.candidates) if reason else crowded_out


def _left(reason: Reason, candidates: list[Candidate]) -> _Finding:
    return _Finding(f"left, because {reason.why}", reason.name, candidates)


def _changed(edit: Edit, candidates: list[Candidate]) -> _Finding:
    rule = f", by the rule {edit.evidence['rule']!r}" if "rule" in edit.evidence else ""
    outcome = f"changed to {edit.replacement!r} ({edit.kind}, confidence {edit.confidence:.2f}{rule})"
    return _Finding(outcome, None, candidates)
