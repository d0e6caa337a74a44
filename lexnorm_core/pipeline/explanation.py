"""Says what became of each word that was changed or doubted, and why."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from lexnorm_core.pipeline.editing import Judged
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.pipeline.reading import Request
from lexnorm_core.policy import reasons
from lexnorm_core.policy.prefilters import reason_for_no_ranking
from lexnorm_core.policy.skipped_spans import reason_to_skip
from lexnorm_core.ranking import Candidate, Reason
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.offsets import Range
from lexnorm_core.text.scripts import ENGLISH_CODE
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import UNTRUSTED


class _Finding(NamedTuple):
    outcome: str
    #: The name of the reason to leave the word.
    reason: str | None
    candidates: list[Candidate]


def explain_text(pipeline: Pipeline, request: Request) -> dict[str, Any]:
    """Raises `LimitError` for a text that is past a limit."""
    text = request.text
    readings = pipeline.reader.read([request])
    (edited,), (decided,), (result,) = pipeline.run(readings, pipeline.views(readings), judges_all=True)
    if result.language == ENGLISH_CODE:
        findings = dict(_words_left(pipeline, Doc(text[: result.uncorrected_from], pipeline.vocab), edited.judged))
    else:
        reason = reasons.FOREIGN_POST
        findings = {(0, len(text)): _left(reason._replace(why=f"{reason.why} ({result.language})"), [])}
    if result.uncorrected_from is not None:
        findings[result.uncorrected_from, len(text)] = _left(reasons.OVER_BUDGET, [])

    # An edit's candidates are those of the first ranking at its place: a later one is of the word that it put there.
    candidates = {span: ranking.candidates for span, ranking, _ in reversed(edited.judged)}
    edits = sorted([*decided.rejected, *result.edits], key=lambda edit: edit.start)
    offsets = {offset for edit in edits for offset in range(edit.start, edit.end)}
    findings = {span: finding for span, finding in findings.items() if not offsets.issuperset(range(*span))}
    rejected = set(decided.rejected)
    for edit in edits:
        own = candidates.get((edit.start, edit.end), [])
        findings[edit.start, edit.end] = _left(reasons.REJECTED, own) if edit in rejected else _changed(edit, own)

    words = [
        {
            "start": start,
            "end": end,
            "written": text[start:end],
            "outcome": outcome,
            "reason": reason_name,
            "candidates": [candidate._asdict() for candidate in shown],
        }
        for (start, end), (outcome, reason_name, shown) in sorted(findings.items())
    ]
    return {
        "text": text,
        "normalized": result.normalized,
        "language": result.language,
        "words": words,
        "produced_by": result.produced_by,
    }


def _words_left(pipeline: Pipeline, doc: Doc, trace: Sequence[Judged]) -> Iterator[tuple[Range, _Finding]]:
    """Yields findings on the text as typed. A later one on a place tells more than an earlier one."""
    protected = pipeline.protected.offsets(doc)

    def reason_at(offset: int) -> Reason | None:
        return reasons.PROTECTED if offset in protected else reason_to_skip(doc, doc.position_at(offset))

    for position in doc.positions_with(UNTRUSTED):
        span = doc.span(position)
        yield span, _left(reason_at(span[0]) or reason_for_no_ranking(doc, position), [])
    for span, ranking, of_policy in trace:
        if reason := (reason_at(span[0]) if doc.words else None) or of_policy:
            yield span, _left(reason, ranking.candidates)
        else:
            yield span, _Finding("left, because another edit came first", None, ranking.candidates)


def _left(reason: Reason, candidates: list[Candidate]) -> _Finding:
    return _Finding(f"left, because {reason.why}", reason.name, candidates)


def _changed(edit: Edit, candidates: list[Candidate]) -> _Finding:
    rule = f", by the rule {edit.evidence['rule']!r}" if "rule" in edit.evidence else ""
    outcome = f"changed to {edit.replacement!r} ({edit.kind}, confidence {edit.confidence:.2f}{rule})"
    return _Finding(outcome, None, candidates)
