"""`lowercase`: every word but codes and units, in which case has meaning."""

from lexnorm_core.lexicon import tables
from lexnorm_core.text.edits import Edit
from lexnorm_core.tokens.doc import Doc, TokenEdit


def lowercase_edits(doc: Doc) -> list[TokenEdit]:
    units = tables.word_classes("guarded")["unit"]
    edits = []
    for position, word in enumerate(doc.words):
        written = doc.written(position)
        if written != written.lower() and word.replace("'", "").isalpha() and word not in units:
            edit = Edit(*doc.span(position), written, written.lower(), "lowercase", evidence={"rule": "case"})
            edits.append(TokenEdit(edit, position, position, is_words_only=True))
    return edits
