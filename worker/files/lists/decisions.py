"""Reads the decisions file that a reviewer saves from the report. docs/review.md describes it."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from lexnorm_core import Decision, LexnormError
from worker.files.lists.word_lists import numbered_lines
from worker.files.read.json_values import MAX_PAGE_CHARACTERS
from worker.posts import json_codec

FORMAT_VERSION = 1
Entry = dict[str, Any]
#: (text before, word as written, text after, word that was meant, community)
ReviewedExample = tuple[str, str, str, str, str | None]


def read_decisions(paths: Iterable[Path]) -> list[Decision]:
    return [_decision(entry) for entry in read_earlier_work(paths)["decisions"]]


def read_earlier_work(paths: Iterable[Path]) -> Entry:
    """Returns all that the files hold, as one file would."""
    files = list(map(_read, paths))
    figures = [saved["precision"] for saved in files if isinstance(saved.get("precision"), dict)]
    work: Entry = {
        part: [entry for saved in files for entry in saved.get(part, [])] for part in ("decisions", "sample")
    }
    named = [saved["downloads"] for saved in files if isinstance(saved.get("downloads"), list)]
    work["downloads"] = [name for names in named for name in names]
    return work | {"precision": {name: figure for of_file in figures for name, figure in of_file.items() if figure}}


def reviewed_examples(paths: Iterable[Path]) -> Iterator[ReviewedExample]:
    """Yields every example that the reviewer judged, with the text that the writer meant."""
    work = read_earlier_work(paths)
    for entry in work["decisions"]:
        for example in entry.get("examples", []) if _decision(entry).target == "edit" else ():
            meant = {"accept": entry["replacement"], "reject": example["written"], "retype": entry.get("retyped")}
            yield _reviewed_example(example, meant[entry["verdict"]])
    # A use may have been judged in both samples.
    judged = {(str(one.get("post")), one["before"], one["written"], one["after"]): one for one in work["sample"]}
    for entry in judged.values():
        if entry["verdict"] in ("right", "wrong"):
            yield _reviewed_example(entry, entry["replacement"] if entry["verdict"] == "right" else entry["written"])


def _reviewed_example(example: Entry, meant: Any) -> ReviewedExample:
    return example["before"], example["written"], example["after"], meant, example.get("community")


def _decision(entry: Entry) -> Decision:
    optional = {name: entry[name] for name in ("retyped", "community", "target") if entry.get(name) is not None}
    return Decision(entry["written"], entry["replacement"], entry["verdict"], **optional)


def _read(path: Path) -> Entry:
    source = "".join(line for _, line in numbered_lines(path, MAX_PAGE_CHARACTERS))
    try:
        saved = json_codec.decode(source)
    except LexnormError as error:
        raise LexnormError(f"{path} is not a file of decisions: {error}") from None
    if not (isinstance(saved, dict) and type(saved.get("format")) is int and isinstance(saved.get("decisions"), list)):
        raise LexnormError(f"{path} is not a file of decisions: save one from the page of 'lexnorm report'")
    if saved["format"] > FORMAT_VERSION:
        raise LexnormError(f"{path} has format {saved['format']}, and this release reads {FORMAT_VERSION}: upgrade")
    for number, entry in enumerate(saved["decisions"], 1):
        try:
            _check_strings([entry], "written", "replacement", "verdict")
            _check_strings(entry.get("examples", []), "before", "written", "after")
            _decision(entry)
        except LexnormError as error:
            raise LexnormError(f"{path}, decision {number}: {error}") from None
    try:
        _check_strings(saved.get("sample", []), "before", "written", "after", "replacement", "verdict")
    except LexnormError as error:
        raise LexnormError(f"{path}, in the sample: {error}") from None
    return saved


def _check_strings(entries: Any, *names: str) -> None:
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise LexnormError("expected objects")
    for entry in entries:
        given = [name for name in ("retyped", "community", "target") if entry.get(name) is not None]
        if wrong := [name for name in (*names, *given) if not isinstance(entry.get(name), str)]:
            raise LexnormError(f"{wrong[0]} is missing, or is not a string")
