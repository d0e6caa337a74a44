"""`lowercase`: every word but codes and units, in which case has meaning."""

from collections.abc import Iterator

from lexnorm_core.lexicon import tables
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import Edit


class LowercaseStep:
    words: frozenset[str] = frozenset()

    def edits(self, document: Document) -> Iterator[Edit]:
        units = tables.word_classes("guarded")["unit"]
        for position, word in enumerate(document.words):
            written = document.written(position)
            if written != written.lower() and word.replace("'", "").isalpha() and word not in units:
                yield Edit(*document.span(position), written, written.lower(), "lowercase", evidence={"rule": "case"})
