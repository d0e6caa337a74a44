"""Plots precision against recall, as the confidence asked for rises."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from lexnorm_core.errors import LexnormError
from lexnorm_core.evaluation.scores import Verdict, correction_score
from lexnorm_core.util.storage import replacing

# The precision of fewer edits than this is mostly chance.
_MIN_EDITS = 5


def plot_precision_and_recall(verdicts: Mapping[str, Sequence[Verdict]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 5), layout="constrained")
    axes = figure.subplots()
    for method, found in verdicts.items():
        floors = sorted({round(verdict.confidence, 3) for verdict in found})
        scores = [correction_score(found, real_words=True, min_confidence=floor) for floor in floors]
        scores = [score for score in scores if score.made >= min(_MIN_EDITS, scores[0].made)]
        recalls = [score.recall for score in scores]
        precisions = [score.precision for score in scores]
        axes.plot(recalls, precisions, ".-", markersize=2, label=method)
    axes.set(xlabel="Recall", ylabel="Precision", xlim=(0, 1), ylim=(0, 1.02), title="Corrections, all errors")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    try:
        with replacing(path) as file:
            figure.savefig(file, format=path.suffix[1:].lower() or None)
    except ValueError as error:
        raise LexnormError(f"cannot save {path}: {error}") from error
