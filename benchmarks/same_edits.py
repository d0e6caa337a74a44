"""Compares this checkout's edits with the baseline's: `python -m benchmarks.same_edits DATA [STREAM]...`.

The edits that differ are written to `.cache/different-edits.txt`, each in its context.
"""

import subprocess
import sys
from pathlib import Path

import orjson

from benchmarks.baseline import BASELINE, baseline_python
from benchmarks.tables import print_table
from lexnorm_core.text.edits import CORRECTIONS
from tests.support.workers import ROOT

STREAMS = ("reddit", "reviews", "communities", "tweets", "health-2013")
# Characters on each side, so that an edit fits on one line.
CONTEXT = 45


def normalized(python, stream, output):
    # Away from the checkout, so that another environment runs its own code.
    command = [python, "-m", "worker", "normalize", stream, "--output", output]
    subprocess.run(command, cwd=stream.parent, stderr=subprocess.DEVNULL, check=True)


def edits_by_post(path):
    with path.open("rb") as lines:
        for post in map(orjson.loads, lines):
            edits = {(edit["start"], edit["end"], edit["replacement"], edit["kind"]) for edit in post["edits"]}
            yield post["text"], edits


def compare(stream, report):
    """The baseline's output is kept, since it does not change."""
    name = stream.name.removesuffix(".jsonl.gz")
    theirs = ROOT / f".cache/{BASELINE}-{name}.jsonl"
    ours = ROOT / f".cache/checkout-{name}.jsonl"
    if not theirs.exists():
        normalized(baseline_python(), stream, ours)
        ours.rename(theirs)
    normalized(sys.executable, stream, ours)
    same = []
    either = []
    for (text, before), (_, after) in zip(edits_by_post(theirs), edits_by_post(ours), strict=True):
        same += [edit[3] in CORRECTIONS for edit in before & after]
        either += [edit[3] in CORRECTIONS for edit in before | after]
        for start, end, replacement, kind in sorted(before ^ after):
            side = "new" if (start, end, replacement, kind) in after else "gone"
            shown = (
                f"{text[max(0, start - CONTEXT) : start]}[[{text[start:end]} => {replacement}]]{text[end:][:CONTEXT]}"
            )
            print(name, side, kind, " ".join(shown.split()), sep="\t", file=report)
    return [
        name,
        f"{len(either):,}",
        f"{len(same) / len(either):.2%}",
        f"{sum(either):,}",
        f"{sum(same) / sum(either):.2%}",
    ]


if __name__ == "__main__":
    root, *chosen = sys.argv[1:]
    (ROOT / ".cache").mkdir(exist_ok=True)
    with (ROOT / ".cache/different-edits.txt").open("w", encoding="utf-8") as differences:
        rows = (compare(Path(root).resolve() / f"stream/{name}.jsonl.gz", differences) for name in chosen or STREAMS)
        print_table(f"Edits against {BASELINE}", ["Stream", "Edits in either", "Same", "Corrections", "Same"], rows)
