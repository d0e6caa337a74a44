"""What a normalizer does: the kinds of edit, the method, and the user's own words."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import cast

from lexnorm_core.decisions import Decision
from lexnorm_core.errors import LexnormError
from lexnorm_core.mentions.portfolio import read_portfolio
from lexnorm_core.mentions.watch_list import WatchList, watch_list
from lexnorm_core.util.arguments import checked_entries, kept

_SPELLING = ("spelling", "real_word", "split", "merge", "elongation", "apostrophe")
_SOCIAL = (*_SPELLING, "slang")
_MEDICAL = (*_SOCIAL, "markup", "mask", "spacing", "contraction", "variant", "abbreviation")

PROFILES = {"spelling": _SPELLING, "social": _SOCIAL, "medical": _MEDICAL}
KINDS = (*_MEDICAL, "hashtag", "lowercase")
_DIRKSON = ("dirkson", "dirkson-absolute", "dirkson-weighted")
METHODS = ("default", "careful", *_DIRKSON, "fivez", "noisy-channel", "kilicoglu", "cspell", "carvalho")
# docs/performance.md has the measurement.
_CAREFUL_SLOWDOWN = 100
_names_a_file = re.compile(r"\.(?:txt|csv|tsv|xlsx|lst|list)$|^(?:[.~]{0,2}/|[A-Z]:\\)", re.IGNORECASE).search


@dataclass(frozen=True, kw_only=True)
class Options:
    profile: str = "medical"
    #: Kinds of edit to add to the profile's, and to take from them.
    enable: Collection[str] = ()
    disable: Collection[str] = ()
    method: str = "default"
    #: None leaves the choice to the method.
    min_confidence: float | None = None
    #: Words and phrases that are never changed.
    protected: Collection[str] = ()
    #: Names from the user's own dictionaries. Their words are never changed, and become corrections.
    drug_names: Collection[str] = ()
    terms: Collection[str] = ()
    #: Short form to long form, and typed to meant. These go before the built-in rules.
    abbreviations: Mapping[str, str] = field(default_factory=dict)
    corrections: Mapping[str, str] = field(default_factory=dict)
    #: What reviewers have decided about single edits.
    decisions: Collection[Decision] = ()
    #: Products whose mentions are wanted: lines of 'name' or 'name = other name, other name', or such a mapping.
    #: A `Path` is read as `--watch` reads it.
    watch: Collection[str] | Mapping[str, Collection[str]] | PathLike[str] = ()
    #: A ranker from `lexnorm train`, for the default method.
    model: Path | None = None
    #: Word vectors for the published methods, or "none".
    vectors: Path | str | None = None
    #: For the careful method: a folder with the language model's files. None takes them from Hugging Face.
    language_model: Path | None = None

    def __post_init__(self) -> None:
        for name in ("enable", "disable", "protected", "drug_names", "terms"):
            object.__setattr__(self, name, checked_entries(name, getattr(self, name)))
        object.__setattr__(self, "watch", _watched(self.watch))
        decisions = (self.decisions,) if isinstance(self.decisions, Decision) else kept(self.decisions)
        object.__setattr__(self, "decisions", decisions)
        kinds = [("kind of edit", kind, KINDS) for kind in (*self.enable, *self.disable)]
        for name, value, known in [
            ("profile", self.profile, tuple(PROFILES)),
            ("method", self.method, METHODS),
            *kinds,
        ]:
            if value not in known:
                raise LexnormError(f"unknown {name} {value!r}: choose from {', '.join(known)}")
        if self.min_confidence is not None and not 0 <= self.min_confidence <= 1:
            raise LexnormError("min_confidence must be between 0 and 1")

    @property
    def kinds(self) -> frozenset[str]:
        return frozenset({*PROFILES[self.profile], *self.enable} - {*self.disable})

    @property
    def watched(self) -> WatchList:
        """Returns all the names of each product."""
        return cast("WatchList", self.watch)


def slowdown_of(method: str) -> int:
    """Returns about how many times as long as the default a method takes. Batches are made that much smaller."""
    return _CAREFUL_SLOWDOWN if method == "careful" else 1


def _watched(given: Collection[str] | Mapping[str, Collection[str]] | PathLike[str]) -> WatchList:
    if isinstance(given, PathLike):
        return read_portfolio(given).watched
    if isinstance(given, str) and _names_a_file(given):
        raise LexnormError(f"watch={given!r} looks like the name of a file: give Path({given!r}) to read it")
    return watch_list(given)
