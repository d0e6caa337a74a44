"""The period after a short form may be its own, or may end the sentence."""

from typing import Literal

from lexnorm_core.lexicon import tables
from lexnorm_core.rules.table_rule import Rule
from lexnorm_core.tokens.doc import Doc


def whose_period(doc: Doc, position: int, rule: Rule) -> Literal["own", "sentence", "unsure"]:
    """Says whose period follows the short form at `position`."""
    gap = doc.gaps[position + 1]
    classes = tables.word_classes("classes")
    if gap[1:2] in (",", ";", ":", "?", "!"):
        return "own"
    if gap not in (".", ". ") or position + 1 == len(doc.words):
        return "sentence"
    # "approx.5 mg" may be half a milligram.
    if gap == "." and doc.words[position + 1][0].isdigit():
        return "unsure"
    following = doc.words[position + 1]
    written = doc.written(position + 1)
    if "leads" in rule.flags:
        # "vit. A" begins no sentence.
        starts_a_sentence = written.istitle() and following in classes["opener"] and following != "a"
        return "sentence" if starts_a_sentence else "own"
    if following in classes["day"]:
        return "unsure"
    if not written[0].islower():
        # "Dr. Smith"
        is_name = "title" in rule.flags and following not in classes["opener"]
        return "unsure" if is_name else "sentence"
    if following in classes["subject"]:
        return "sentence"
    # From one who begins sentences with a capital, a small letter means that this one goes on.
    first_word = doc.written(doc.sentence_start(position))
    return "own" if first_word[0].isupper() else "unsure"
