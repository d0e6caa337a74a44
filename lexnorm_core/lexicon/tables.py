"""The plain-text tables that ship in `data/`."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

DATA = Path(__file__).parent / "data"


def rows(name: str) -> Iterator[list[str]]:
    """Each line's fields, which "|" separates. Comments and blank lines are skipped."""
    for line in (DATA / f"{name}.txt").read_text("utf-8").splitlines():
        if line and not line.startswith("#"):
            yield [field.strip() for field in line.split("|")]


@cache
def word_list(name: str) -> frozenset[str]:
    return frozenset(word for (line,) in rows(name) for word in line.split())


@cache
def word_classes(name: str) -> dict[str, frozenset[str]]:
    """Named sets of words. "@name" in a set stands for an earlier one."""
    classes: dict[str, frozenset[str]] = {}
    for label, members in rows(name):
        classes[label] = expand_classes(members.split(), classes)
    return classes


def expand_classes(members: list[str], classes: dict[str, frozenset[str]]) -> frozenset[str]:
    return frozenset().union(*(classes[member[1:]] if member[0] == "@" else [member] for member in members))


@cache
def british_spellings() -> dict[str, str]:
    """British to American."""
    return {
        british + ending.strip("-"): american + ending.strip("-")
        for british, american, endings in rows("variants")
        for ending in endings.split()
    }


@cache
def confused_pairs() -> frozenset[tuple[str, str]]:
    groups = [line.split() for (line,) in rows("confusions")]
    return frozenset((one, other) for group in groups for one in group for other in group if one != other)


@cache
def misspellings() -> dict[str, str]:
    """Typed to meant, or to "" where that depends on the context."""
    return {typed: meant.strip("?") for meant, spellings in rows("misspellings") for typed in spellings.split()}


@cache
def bare_contractions() -> dict[str, str]:
    """Each contraction as typed without its apostrophes. Some of these are words: "well", "were"."""
    return {row[0].replace("'", ""): row[0] for row in rows("contractions")}


def short_forms() -> set[str]:
    """Everything that a rule table rewrites: meant as written, so no misspelling. A "slip" may be either."""
    names = ("slang", "abbreviations", "contractions", "apostrophes")
    forms = {written for name in names for row in rows(name) if "slip" not in row[2:] for written in row[0].split(",")}
    return forms | bare_contractions().keys()


def is_negation(word: str) -> bool:
    return word in word_classes("guarded")["negation"] or word.endswith("n't")
