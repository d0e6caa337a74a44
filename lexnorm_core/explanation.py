"""Says what became of each word that was changed or doubted, and why."""

from typing import Any

from lexnorm_core.normalizer import Normalizer
from lexnorm_core.ranking.method import Ranking
from lexnorm_core.text.document import Document
from lexnorm_core.text.language import ENGLISH


def explain_text(normalizer: Normalizer, text: str, community: str | None = None) -> dict[str, Any]:
    result, document = normalizer.normalize(text, community), Document(text, community)
    places: dict[tuple[int, int], tuple[str, Ranking | None]] = {}
    if result.language != ENGLISH:
        places[0, len(text)] = f"left, because the post is not in English ({result.language})", None
    else:
        for position in normalizer._knowledge.unknown_positions(document):
            places[document.span(position)] = "left, because no known or frequent word is close", None
        for ranking in normalizer._review(document):
            cause = ranking.objection or "another edit came first"
            places[document.span(ranking.first, ranking.last)] = f"left, because {cause}", ranking
    for edit in result.edits:
        ranked = places.get((edit.start, edit.end), ("", None))[1]
        places = {span: place for span, place in places.items() if not edit.start <= span[0] < span[1] <= edit.end}
        rule = f", by the rule {edit.evidence['rule']!r}" if "rule" in edit.evidence else ""
        outcome = f"changed to {edit.replacement!r} ({edit.kind}, confidence {edit.confidence:.2f}{rule})"
        places[edit.start, edit.end] = outcome, ranked
    words = [
        {
            "start": start,
            "end": end,
            "written": text[start:end],
            "outcome": outcome,
            "candidates": [candidate._asdict() for candidate in found.candidates] if found else [],
        }
        for (start, end), (outcome, found) in sorted(places.items())
    ]
    return {"text": text, "normalized": result.normalized, "language": result.language, "words": words}
