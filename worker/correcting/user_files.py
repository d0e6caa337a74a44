"""Builds the core's `Options` from the settings and the user's files that they name."""

from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from lexnorm_core import Options
from worker.files.lists.decisions import read_decisions
from worker.files.lists.dictionaries import read_names
from worker.files.lists.word_lists import read_portfolio, read_replacements, read_words, warn_of_paired_names
from worker.settings.correcting import CorrectorSettings, DictionarySettings

#: For each file that exists: its path, with its times of change, size and inode.
Signatures = tuple[tuple[Path, tuple[int, ...]], ...]


def read_options(settings: CorrectorSettings) -> Options:
    drug_names, terms = read_dictionaries(settings)
    watched = read_portfolio(settings.watch).watched
    warn_of_paired_names(watched)
    return Options(
        profile=settings.profile,
        enable=_kinds(settings.enable),
        disable=_kinds(settings.disable),
        method=settings.method,
        min_confidence=settings.min_confidence,
        protected=read_words(settings.protected_words),
        drug_names=drug_names,
        terms=terms,
        abbreviations=read_replacements(settings.abbreviations),
        corrections=read_replacements(settings.corrections),
        decisions=read_decisions(settings.decisions),
        watch=watched,
        model=settings.model,
        vectors=settings.vectors,
        language_model=settings.language_model,
    )


def read_dictionaries(settings: DictionarySettings) -> tuple[set[str], set[str]]:
    """Returns the user's drug names and medical terms."""
    drugs = settings.drug_names
    terms = settings.terms
    return _names(drugs, True, _signatures(drugs)), _names(terms, False, _signatures(terms))


def file_signatures(settings: CorrectorSettings) -> Signatures:
    return _signatures(word_files(settings))


def word_files(settings: CorrectorSettings) -> tuple[Path, ...]:
    return line_lists(settings) + settings.decisions


def line_lists(settings: CorrectorSettings) -> tuple[Path, ...]:
    """Returns the files that have an entry on each line, and so can still be read when they are cut short."""
    lists = settings.protected_words + settings.abbreviations + settings.corrections
    return lists + settings.watch + settings.drug_names + settings.terms


def _kinds(given: Iterable[str]) -> list[str]:
    return [kind.strip() for kinds in given for kind in kinds.split(",") if kind]


@lru_cache(2)
def _names(paths: tuple[Path, ...], drugs: bool, _: Signatures) -> set[str]:
    """Reads the names, cached by the files' signatures because RxNorm takes seconds to read."""
    return read_names(paths, drugs=drugs)


def _signatures(paths: Iterable[Path]) -> Signatures:
    signatures = []
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            # The second time also moves when a file is made readable again.
            signatures.append((path, (status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)))
    return tuple(signatures)
