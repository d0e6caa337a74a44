"""Judged places in the public streams. labels/README.md describes the files."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from lexnorm_core.evaluation.gold import GoldPost, Mistake
from lexnorm_core.evaluation.scores import spelling_of
from lexnorm_core.lexicon.flags import ENGLISH
from lexnorm_core.lexicon.shipped import default_lexicon
from rebuild.data.datasets import StreamPost

#: What a label can say of the text as written.
RIGHT = "right"
WRONG = "wrong"
EITHER = "either"
UNSURE = "unsure"


class Label(NamedTuple):
    post: str
    start: int
    end: int
    #: `WRONG` also stands for a short form, whose long form is then `meant`. `EITHER` passes as written or as `meant`.
    verdict: str
    meant: str
    #: Whether a wrong edit here changed a drug, symptom, test, negation or person.
    is_harmful: bool

    def accepts(self, replacement: str) -> bool:
        return self.verdict in (WRONG, EITHER) and spelling_of(replacement) == spelling_of(self.meant)


Labels = dict[str, dict[tuple[int, int], Label]]


def read_labels(*paths: Path) -> Labels:
    """Returns the labels by post, and then by offsets. A later file's label of a place holds."""
    labels: Labels = defaultdict(dict)
    for path in paths:
        for line in path.read_text("utf-8").splitlines()[1:]:
            post, start, end, verdict, meant, is_harmful = line.split("\t")
            labels[post][int(start), int(end)] = Label(post, int(start), int(end), verdict, meant, is_harmful == "1")
    return dict(labels)


def labelled_post(post: StreamPost, labels: Labels) -> GoldPost:
    """A place that is right as written accepts itself alone."""
    mistakes = tuple(_as_mistake(post.text, label) for label in labels[post.id].values() if label.verdict != UNSURE)
    return GoldPost(post.text, mistakes, complete=False, community=post.community)


def _as_mistake(text: str, label: Label) -> Mistake:
    written = text[label.start : label.end]
    is_merge = written.lower().replace(" ", "", 1) == label.meant != written.lower()
    # "hay fever" is right when joined too, but the dictionary has it only apart.
    is_better_apart = label.verdict == EITHER and is_merge and not default_lexicon().has(label.meant, ENGLISH)
    if label.verdict == RIGHT or is_better_apart:
        return Mistake(label.start, label.end, (written,), "nonword")
    return Mistake(label.start, label.end, (label.meant,), "optional" if label.verdict == EITHER else "nonword")


def write_labels(path: Path, labels: Iterable[Label]) -> None:
    rows = [Label._fields, *((*label[:-1], int(label.is_harmful)) for label in sorted(labels))]
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows), "utf-8")
