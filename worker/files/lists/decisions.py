"""Combines the user's decisions files, and finds where they disagree."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lexnorm_core import Decision
from lexnorm_core.decisions import Decisions
from worker.files.lists.decisions_file import DecisionsFile, Entry, decision_of, read_decisions_file
from worker.util.terminal import warn

# More lines than this would push the command's own output off the screen. The review page lists them all.
_MAX_DISAGREEMENTS_SHOWN = 10

#: (text before, word as written, text after, word that was meant, community)
ReviewedExample = tuple[str, str, str, str, str | None]


class Filed(NamedTuple):
    """A decision, with the file that it is from."""

    decision: Decision
    entry: Entry
    file: DecisionsFile


class Disagreement(NamedTuple):
    """One file's decision overrules another's, because it is later or is for a single community."""

    holding: Filed
    overruled: Filed


class EarlierWork:
    """All that the files hold. Of two decisions on the same edit and community, the later holds."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self.files = list(map(read_decisions_file, paths))
        filed = [Filed(decision_of(entry), entry, file) for file in self.files for entry in file.decisions]
        #: Those that hold.
        self.decisions = list({(one.decision.subject, one.decision.community): one for one in filed}.values())
        self.disagreements = list(self._find_disagreements(filed))

    def warn_of_disagreements(self) -> None:
        for holding, overruled in self.disagreements[:_MAX_DISAGREEMENTS_SHOWN]:
            decision = holding.decision
            link = "as a mention of" if decision.target == "mention" else "->"
            subject = f"{decision.written!r} {link} {decision.replacement!r}"
            warn(f"The decisions disagree on {subject}: {_describe(holding)}, which overrules {_describe(overruled)}.")
        unshown = len(self.disagreements) - _MAX_DISAGREEMENTS_SHOWN
        if unshown > 0:
            warn(f"The decisions disagree in {unshown:,} more cases. The page of 'lexnorm report' lists them all.")
        if disputed := self._count_disputed_judgements():
            warn(f"The files disagree on {disputed:,} of their precision judgements. The later file's verdicts hold.")

    def _find_disagreements(self, filed: Sequence[Filed]) -> Iterator[Disagreement]:
        if len(self.files) < 2:
            return
        for file in self.files:
            own = {one.decision: one for one in filed if one.file is file}
            alone = Decisions(one.decision for one in filed if one.file is file)
            for holding in self.decisions:
                decision = holding.decision
                other = alone.on(decision.written, decision.replacement, decision.community, decision.target)
                if other and (other.verdict, other.retyped) != (decision.verdict, decision.retyped):
                    yield Disagreement(holding, own[other])

    def _count_disputed_judgements(self) -> int:
        verdicts: dict[tuple[str, ...], set[str]] = {}
        for file in self.files:
            for use, entry in _by_use(file.judgements).items():
                verdicts.setdefault(use, set()).add(entry["verdict"])
        return sum(len(given) > 1 for given in verdicts.values())


def read_decisions(paths: Iterable[Path]) -> list[Decision]:
    """Returns the decisions that hold, and warns where the files disagree."""
    work = EarlierWork(paths)
    work.warn_of_disagreements()
    return [one.decision for one in work.decisions]


def reviewed_examples(paths: Iterable[Path]) -> Iterator[ReviewedExample]:
    """Yields every example that the reviewer judged, with the text that the writer meant."""
    work = EarlierWork(paths)
    work.warn_of_disagreements()
    for decision, entry, _ in work.decisions:
        if decision.target != "edit":
            continue
        for example in entry.get("examples", []):
            meant = {"accept": decision.replacement, "reject": example["written"], "retype": decision.retyped}
            yield _reviewed_example(example, meant[decision.verdict])
    for entry in _by_use(entry for file in work.files for entry in file.judgements).values():
        if entry["verdict"] == "right":
            yield _reviewed_example(entry, entry["replacement"])
        elif entry["verdict"] == "wrong":
            yield _reviewed_example(entry, entry["written"])


def _by_use(judgements: Iterable[Entry]) -> dict[tuple[str, ...], Entry]:
    """One use of an edit may have been judged in several samples. The last judgement holds."""
    fields = ("post", "before", "written", "replacement", "after")
    return {tuple(str(entry.get(name)) for name in fields): entry for entry in judgements}


def _reviewed_example(example: Entry, meant: Any) -> ReviewedExample:
    return example["before"], example["written"], example["after"], meant, example.get("community")


def _describe(filed: Filed) -> str:
    decision = filed.decision
    verdict = f"retype as {decision.retyped!r}" if decision.retyped else decision.verdict
    scope = f" for {decision.community}" if decision.community else ""
    return f"{verdict}{scope} in {filed.file.path}"
