"""`mask`: web and email addresses become `-URL-` and `-EMAIL-`."""

from collections.abc import Iterator

from lexnorm_core.rules.step import GapStep
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.protected_spans import MASKS
from lexnorm_core.tokens.doc import Doc


class MaskStep(GapStep):
    def edits(self, doc: Doc) -> Iterator[Edit]:
        for start, end, kind in doc.spans:
            if kind in ("url", "email"):
                yield Edit(start, end, doc.text[start:end], MASKS[kind], "mask", evidence={"rule": kind})
