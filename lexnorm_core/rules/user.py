"""The user's own corrections and abbreviations, which hold in any case and context."""

from collections.abc import Iterable

from lexnorm_core.errors import LexnormError
from lexnorm_core.resources import Resources
from lexnorm_core.rules.table_rule import rules_from
from lexnorm_core.rules.table_step import TableStep
from lexnorm_core.text.casing import folded
from lexnorm_core.text.tokenizer import words_in

UNMATCHABLE = "an entry must start with a letter or a digit, and not with an address or a handle"


def user_step(kind: str, pairs: Iterable[tuple[str, str]], resources: Resources) -> TableStep:
    """Raises `LexnormError` for an entry that could never match."""
    rules = rules_from(((folded(written), meant) for written, meant in pairs), "always")
    for rule in rules:
        if not can_be_matched(rule.written):
            raise LexnormError(f"{rule.written!r} cannot be matched: {UNMATCHABLE}")
    return TableStep(kind, rules, resources)


def can_be_matched(entry: str) -> bool:
    """Returns whether an entry starts with a word. Rules are looked for by word, so it must."""
    written = folded(entry)
    if written.isalpha():
        return True
    words = words_in(written)
    return bool(words) and written.startswith(words[0])
