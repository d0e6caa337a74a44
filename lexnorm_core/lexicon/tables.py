"""The plain-text tables that ship in `data/`."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

DATA = Path(__file__).parent / "data"


def rows(name: str) -> Iterator[list[str]]:
    """Yields each line's fields, which "|" separates. Comments and blank lines are skipped."""
    for line in (DATA / f"{name}.txt").read_text("utf-8").splitlines():
        if line and not line.startswith("#"):
            yield [field.strip() for field in line.split("|")]


@cache
def word_list(name: str) -> frozenset[str]:
    return frozenset(word for (line,) in rows(name) for word in line.split())


@cache
def word_classes(name: str) -> dict[str, frozenset[str]]:
    """Returns named sets of words. "@name" in a set stands for an earlier one."""
    classes: dict[str, frozenset[str]] = {}
    for label, members in rows(name):
        classes[label] = expand_classes(members.split(), classes)
    return classes


def expand_classes(members: list[str], classes: dict[str, frozenset[str]]) -> frozenset[str]:
    return frozenset().union(*(classes[member[1:]] if member[0] == "@" else [member] for member in members))


@cache
def british_spellings() -> dict[str, str]:
    """Maps British spellings to American ones."""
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
    """Maps each listed misspelling to its word, or to "" where that depends on the context."""
    return {typed: meant.strip("?") for meant, spellings in rows("misspellings") for typed in spellings.split()}


@cache
def spellings_by_ear() -> dict[str, list[str]]:
    """Maps drugs and clinical words to the ways that people may spell them. Each is evidence, and is no rule."""
    return {meant: spellings.split() for meant, spellings, *_ in rows("by-ear") if spellings}


@cache
def words_by_ear() -> list[tuple[str, str]]:
    """Returns pairs of an ordinary word, and a drug or a clinical word that it may be typed for."""
    return [(typed, meant) for meant, _, *words in rows("by-ear") for typed in "".join(words).split()]


@cache
def bare_contractions() -> dict[str, str]:
    """Maps each contraction as typed without apostrophes to its right form. Some are words too: "well", "were"."""
    return {row[0].replace("'", ""): row[0] for row in rows("contractions")}


@cache
def short_forms() -> frozenset[str]:
    """Returns all that the rule tables rewrite. Writers mean these as written, except those marked "typo"."""
    names = ("slang", "abbreviations", "contractions", "apostrophes")
    meant = [row for name in names for row in rows(name) if "typo" not in "".join(row[2:]).split()]
    forms = {written for row in meant for written in row[0].split(",")}
    return frozenset(forms.union(bare_contractions()))


def is_negation(word: str) -> bool:
    return word in word_classes("guarded")["negation"] or word.endswith("n't")


def is_obscene(words: str) -> bool:
    return not word_classes("guarded")["obscenity"].isdisjoint(words.replace("'", " ").split())


def is_listed_misspelling(word: str) -> bool:
    return bool(misspellings().get(word))
