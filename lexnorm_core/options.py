"""What a normalizer does: the kinds of edit, the method, and the user's own words."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from lexnorm_core.decisions import Decision
from lexnorm_core.errors import LexnormError
from lexnorm_core.mentions.watch_list import watch_list
from lexnorm_core.util.arguments import checked_entries, kept

_SPELLING = ("spelling", "real_word", "split", "merge", "elongation", "apostrophe")
_SOCIAL = (*_SPELLING, "slang")
_MEDICAL = (*_SOCIAL, "markup", "mask", "spacing", "contraction", "variant", "abbreviation")

PROFILES = {"spelling": _SPELLING, "social": _SOCIAL, "medical": _MEDICAL}
KINDS = (*_MEDICAL, "hashtag", "lowercase")
_DIRKSON = ("dirkson", "dirkson-absolute", "dirkson-weighted")
METHODS = ("default", *_DIRKSON, "fivez", "noisy-channel", "kilicoglu", "cspell", "carvalho")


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
    watch: Collection[str] | Mapping[str, Collection[str]] = ()
    #: A ranker from `lexnorm train`, for the default method.
    model: Path | None = None
    #: Word vectors for the published methods, or "none".
    vectors: Path | str | None = None

    def __post_init__(self) -> None:
        for name in ("enable", "disable", "protected", "drug_names", "terms"):
            object.__setattr__(self, name, checked_entries(name, getattr(self, name)))
        object.__setattr__(self, "watch", watch_list(self.watch))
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
