"""Reads and checks one decisions file, as a reviewer saves it from the report. docs/review.md describes it."""

import hashlib
from pathlib import Path
from typing import Any, NamedTuple

from lexnorm_core import Decision, LexnormError
from worker.files.lists.word_lists import numbered_lines
from worker.files.read.json_values import MAX_PAGE_CHARACTERS
from worker.posts import json_codec

FORMAT_VERSION = 2
# Enough hexadecimal digits to tell a reviewer's files apart.
_CHECKSUM_LENGTH = 16
_OPTIONAL_STRINGS = ("retyped", "community", "target")
_NUMBERS_OF_A_MEASUREMENT = ("precision", "low", "high", "right", "wrong")

#: A JSON object of the file.
Entry = dict[str, Any]


class DecisionsFile(NamedTuple):
    path: Path
    checksum: str
    decisions: list[Entry]
    #: The verdicts on single edits of a random sample.
    judgements: list[Entry]
    #: The precision figures, oldest first.
    measurements: list[Entry]
    #: The names of the downloads that the file stems from.
    downloads: list[str]


def read_decisions_file(path: Path) -> DecisionsFile:
    """Reads any format up to `FORMAT_VERSION`. Raises `LexnormError` with the cause if the file is bad."""
    source = "".join(line for _, line in numbered_lines(path, MAX_PAGE_CHARACTERS))
    try:
        saved = json_codec.decode(source)
    except LexnormError as error:
        raise LexnormError(f"{path} is not a file of decisions: {error}") from None
    if not (isinstance(saved, dict) and type(saved.get("format")) is int and isinstance(saved.get("decisions"), list)):
        raise LexnormError(f"{path} is not a file of decisions: save one from the page of 'lexnorm report'")
    if saved["format"] > FORMAT_VERSION:
        raise LexnormError(f"{path} has format {saved['format']}, and this release reads {FORMAT_VERSION}: upgrade")
    if saved["format"] < 2:
        saved["measurements"] = _measurements_of_format_1(saved.get("precision"))

    for part, noun, check in [
        ("decisions", "decision", _check_decision),
        ("sample", "judgement", _check_judgement),
        ("measurements", "measurement", _check_measurement),
    ]:
        saved.setdefault(part, [])
        if not isinstance(saved[part], list):
            raise LexnormError(f"{path}: {part} is not a list")
        for number, entry in enumerate(saved[part], 1):
            try:
                check(entry)
            except LexnormError as error:
                raise LexnormError(f"{path}, {noun} {number}: {error}") from None

    checksum = hashlib.sha256(source.encode(errors="replace")).hexdigest()[:_CHECKSUM_LENGTH]
    downloads = saved["downloads"] if isinstance(saved.get("downloads"), list) else []
    return DecisionsFile(path, checksum, saved["decisions"], saved["sample"], saved["measurements"], downloads)


def decision_of(entry: Entry) -> Decision:
    optional = {name: entry[name] for name in _OPTIONAL_STRINGS if entry.get(name)}
    names = tuple(entry.get("names") or ())
    return Decision(entry["written"], entry["replacement"], entry["verdict"], names=names, **optional)


def _measurements_of_format_1(precision: Any) -> list[Entry]:
    """Format 1 has one figure for each sample, and does not say what it was measured on."""
    if not isinstance(precision, dict):
        return []
    return [figure | {"sample": name} for name, figure in precision.items() if _is_figure(figure)]


def _check_decision(entry: Any) -> None:
    _check_strings(entry, "written", "replacement", "verdict")
    examples = entry.get("examples", [])
    if not isinstance(examples, list):
        raise LexnormError("examples is not a list")
    for example in examples:
        _check_strings(example, "before", "written", "after")
    names = entry.get("names") or []
    if not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
        raise LexnormError("names is not a list of strings")
    decision_of(entry)


def _check_judgement(entry: Any) -> None:
    _check_strings(entry, "before", "written", "after", "replacement", "verdict")
    _check_draw(entry)


def _check_measurement(entry: Any) -> None:
    if not _is_figure(entry):
        raise LexnormError(f"expected the numbers {', '.join(_NUMBERS_OF_A_MEASUREMENT)}")
    _check_draw(entry)


def _is_figure(entry: Any) -> bool:
    if not isinstance(entry, dict):
        return False
    return all(isinstance(entry.get(name), int | float) for name in _NUMBERS_OF_A_MEASUREMENT)


def _check_draw(entry: Entry) -> None:
    if entry.get("draw") is not None:
        _check_strings(entry["draw"], "id", "title")


def _check_strings(entry: Any, *required: str) -> None:
    if not isinstance(entry, dict):
        raise LexnormError("expected an object")
    given = [name for name in _OPTIONAL_STRINGS if entry.get(name) is not None]
    for name in (*required, *given):
        if not isinstance(entry.get(name), str):
            raise LexnormError(f"{name} is missing, or is not a string")
