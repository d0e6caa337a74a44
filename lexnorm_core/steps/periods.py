"""The period after a short form may be its own, or may end the sentence."""

from typing import Literal

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.rules import Rule
from lexnorm_core.text.document import Document


def whose_period(document: Document, position: int, rule: Rule) -> Literal["own", "sentence", "unsure"]:
    """For a short form that is followed by one period."""
    gap, classes = document.gaps[position + 1], tables.word_classes("classes")
    if gap[1:2] in (",", ";", ":", "?", "!"):
        return "own"
    if gap not in (".", ". ") or position + 1 == len(document.words):
        return "sentence"
    # "approx.5 mg" may be half a milligram.
    if gap == "." and document.words[position + 1][0].isdigit():
        return "unsure"
    following, written = document.words[position + 1], document.written(position + 1)
    if "leads" in rule.flags:
        return "sentence" if written.istitle() and following != "a" and following in classes["opener"] else "own"
    if following in classes["day"]:
        return "unsure"
    if not written[0].islower():
        # "Dr. Smith"
        is_name = "title" in rule.flags and following not in classes["opener"]
        return "unsure" if is_name else "sentence"
    if following in classes["subject"]:
        return "sentence"
    # From one who begins sentences with a capital, a small letter means that this one goes on.
    return "own" if document.written(document.sentence_start(position))[0].isupper() else "unsure"
