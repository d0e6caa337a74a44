"""Takes addresses and handles out of a text altogether."""

from lexnorm_core.text.protected import MASKS, find_protected


def redact(text: str, found: set[str] | None = None) -> str:
    """`text` with each URL, email address and handle masked. What was masked is added to `found`."""
    parts, copied = [], 0
    for start, end, kind in find_protected(text)[0]:
        original = text[start:end]
        if kind == "tag":
            parts += [text[copied : start + 1], redact(original[1:], found)]
        elif kind in MASKS:
            parts += [text[copied:start], MASKS[kind]]
            if found is not None:
                found.add(original)
        else:
            continue
        copied = end
    return "".join([*parts, text[copied:]])
