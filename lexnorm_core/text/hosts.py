"""What the ending of a host name says. Many endings are also words, and a sentence may follow with no space."""

from functools import cache

#: These are no words, so a host that ends in one is a host.
GENERIC = frozenset({"com", "org", "net", "gov", "edu", "info", "biz", "example"})
_WORDS = frozenset("am as at be by do id im in is it me mg ml my no pm so to us".split())  # noqa: SIM905
_MAX_LABELS = 20


@cache
def _all_endings() -> frozenset[str]:
    from linkify_it.tlds import TLDS

    return GENERIC | {"test", "invalid", *map(str.lower, TLDS)}


def is_ending(label: str) -> bool:
    return label.lower() in _all_endings()


def is_sure_ending(label: str) -> bool:
    """Returns whether it is an ending and cannot be the next word."""
    label = label.lower()
    return label in GENERIC or (len(label) == 2 and label not in _WORDS and is_ending(label))


def starts_a_sentence(host: str) -> bool:
    """Returns whether the last label has a capital that the one before it lacks, as in "sick.Info"."""
    *_, before, last = ["", *host.split(".")]
    return last[:1].isupper() and not before.isupper()


def without_next_words(host: str) -> str:
    """ "example.com.No" and "example.com-no" are "example.com"."""
    labels = host.split(".")
    if is_ending(before_hyphen := labels[-1].partition("-")[0]):
        labels[-1] = before_hyphen
    first_ending = next((at for at, label in enumerate(labels[1:_MAX_LABELS], 1) if is_ending(label)), len(labels))
    while first_ending < len(labels) - 1:
        is_whole = is_sure_ending(labels[-1]) or (is_ending(labels[-1]) and not is_ending(labels[-2]))
        if is_whole and not starts_a_sentence(".".join(labels[-2:])):
            break
        labels.pop()
    return ".".join(labels)
