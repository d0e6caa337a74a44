"""The last stage: it puts together what the others found."""

from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon import tables
from lexnorm_core.pipeline.deciding import Decided
from lexnorm_core.pipeline.editing import Edited
from lexnorm_core.pipeline.reading import Reading
from lexnorm_core.pipeline.watching import Watched
from lexnorm_core.policy.thresholds import TERM_POSTS
from lexnorm_core.result import Result
from lexnorm_core.text.edits import apply_edits
from lexnorm_core.text.scripts import ENGLISH_CODE
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import UNKNOWN


def result_of(
    reading: Reading,
    counts: CountsView,
    edited: Edited,
    decided: Decided,
    watched: Watched,
    produced_by: str,
) -> Result:
    request = reading.request
    doc = edited.doc
    if edited.uncorrected_from is not None or decided.edits != edited.edits:
        doc = Doc(apply_edits(request.text, decided.edits), doc.vocab, request.links)
    unknown_before = _count_unknown(reading.doc, counts) if reading.language == ENGLISH_CODE else 0
    return Result(
        text=request.text,
        normalized=doc.text,
        edits=tuple(decided.edits),
        language=reading.language,
        words=len(reading.doc.words),
        unknown_before=unknown_before,
        unknown_after=_count_unknown(doc, counts) if decided.edits else unknown_before,
        vocabulary=reading.vocabulary,
        uncorrected_from=edited.uncorrected_from,
        suggestions=tuple(decided.suggestions),
        mentions=tuple(watched.mentions or ()),
        is_watched=watched.mentions is not None,
        produced_by=produced_by,
        rejected=(*decided.rejected, *decided.also_rejected, *watched.rejected),
    )


def _count_unknown(doc: Doc, counts: CountsView) -> int:
    """Counts the words that neither a list nor the counts vouch for."""
    if not doc.count_with(UNKNOWN):
        return 0
    words = [doc.words[position] for position in doc.unknown_positions()]
    return sum([word in tables.misspellings() or counts.posts(word) < TERM_POSTS for word in words])
