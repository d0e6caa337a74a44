"""`mask`: web and email addresses become `-URL-` and `-EMAIL-`."""

from collections.abc import Iterator

from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.protected import MASKS


class MaskStep:
    words: frozenset[str] = frozenset()

    def edits(self, document: Document) -> Iterator[Edit]:
        for start, end, kind in document.spans:
            if kind in ("url", "email"):
                yield Edit(start, end, document.text[start:end], MASKS[kind], "mask", evidence={"rule": kind})
