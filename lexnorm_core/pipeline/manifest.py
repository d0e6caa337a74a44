"""Describes all that decides a pipeline's results, and gives that a short fingerprint."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import astuple
from functools import cache
from pathlib import Path
from typing import Any

import orjson

from lexnorm_core.decisions import Decisions
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.lm.masked.files import model_files
from lexnorm_core.options import Options
from lexnorm_core.text.casing import folded
from lexnorm_core.util.storage import SHIPPED, checksum_of_file, unpack_words
from lexnorm_core.version import __version__

Manifest = dict[str, Any]

_FORMAT = 1
# Every record carries it, and this many digits tell any two set-ups apart.
_FINGERPRINT_LENGTH = 12


def manifest_of(options: Options, protected: Collection[str], settings: Mapping[str, Any]) -> Manifest:
    """Returns the manifest. It holds checksums, and no path or word, so it is the same on any machine.

    `protected` are the protected words of the moment, and `settings` are those of the caller's that matter too.
    """
    models = dict(_shipped_models())
    if options.model:
        models["ranker"] = checksum_of_file(Path(options.model))
    if options.vectors:
        models["vectors"] = "none" if options.vectors == "none" else checksum_of_file(Path(options.vectors))
    if options.method == "careful":
        models["language_model"] = model_files(options.language_model).checksum
    lists: dict[str, Iterable[Any]] = {
        "protected": map(folded, protected),
        "drug_names": map(folded, options.drug_names),
        "terms": map(folded, options.terms),
        "abbreviations": options.abbreviations.items(),
        "corrections": options.corrections.items(),
        "decisions": map(astuple, Decisions(options.decisions)),
        "watch": ((term, sorted(names)) for term, names in options.watched.items()),
    }
    own = {"profile": options.profile, "kinds": sorted(options.kinds), "method": options.method}
    own_threshold = None if options.min_confidence is None else float(options.min_confidence)
    described = {
        "format": _FORMAT,
        "version": __version__,
        "models": models,
        "settings": {**own, "min_confidence": own_threshold, **settings},
        "word_lists": {"built_in": _built_in_lists()} | {name: _summary(entries) for name, entries in lists.items()},
    }
    fingerprint = hashlib.sha256(orjson.dumps(described, option=orjson.OPT_SORT_KEYS)).hexdigest()
    return {"produced_by": fingerprint[:_FINGERPRINT_LENGTH], **described}


def _summary(entries: Iterable[Any]) -> dict[str, Any]:
    """Counts the entries, and gives a checksum that their order does not change."""
    lines = sorted(set(map(ascii, entries)))
    return {"entries": len(lines), "sha256": hashlib.sha256("\n".join(lines).encode()).hexdigest() if lines else None}


@cache
def _shipped_models() -> dict[str, str]:
    background, confusions = unpack_words(default_lexicon().arrays["source_checksums"])
    files = {path.stem: checksum_of_file(path) for path in sorted(SHIPPED.glob("*.npz"))}
    return {"background": background, "confusions": confusions, **files}


@cache
def _built_in_lists() -> dict[str, Any]:
    names = sorted(path.stem for path in tables.DATA.glob("*.txt"))
    return _summary((name, number, row) for name in names for number, row in enumerate(tables.rows(name)))
