"""What the ending of a host name says. Many endings are also words, and a sentence may follow with no space."""

from functools import cache

#: These are no words, so a host that ends in one is a host.
GENERIC = frozenset({"com", "org", "net", "gov", "edu", "info", "biz", "example"})
# These countries' endings are also words or units, so they may begin the next sentence.
_WORDS = frozenset("am as at be by do id im in is it me mg ml my no pm so to us".split())  # noqa: SIM905
# No real host has more labels before its ending.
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
    if label in GENERIC:
        return True
    return len(label) == 2 and label not in _WORDS and is_ending(label)


def starts_a_sentence(host: str) -> bool:
    """Returns whether the last label has a capital that the one before it lacks, as in "sick.Info"."""
    rest, _, last = host.rpartition(".")
    before = rest.rpartition(".")[2]
    return last[:1].isupper() and not before.isupper()


def without_next_words(host: str) -> str:
    """Drops the words that run on after a host: "example.com.No" and "example.com-no" give "example.com"."""
    labels = host.split(".")
    before_hyphen = labels[-1].partition("-")[0]
    if is_ending(before_hyphen):
        labels[-1] = before_hyphen
    fewest = _labels_to_first_ending(labels)
    while len(labels) > fewest and not _ends_a_host(labels[-2], labels[-1]):
        labels.pop()
    return ".".join(labels)


def _labels_to_first_ending(labels: list[str]) -> int:
    """Returns how many labels the shortest host has that these begin with. With no ending, that is all of them."""
    for at, label in enumerate(labels[1:_MAX_LABELS], 1):
        if is_ending(label):
            return at + 1
    return len(labels)


def _ends_a_host(before: str, last: str) -> bool:
    if starts_a_sentence(f"{before}.{last}"):
        return False
    # After another ending, one that is a word too is taken for the word: "example.com.so".
    return is_sure_ending(last) or (is_ending(last) and not is_ending(before))
