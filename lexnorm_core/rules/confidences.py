"""How often each rule was right on labelled posts."""

from functools import cache

from lexnorm_core.util.storage import SHIPPED, load_arrays, unpack_words


@cache
def rule_confidence(kind: str, rule: str = "") -> float:
    """A rule that was never measured gets the figure of its kind. A kind that only rewrites notation is sure."""
    measured = _measured()
    of_the_kind = measured.get(f"{kind} ", 1.0)
    return measured.get(f"{kind} {rule}", of_the_kind)


@cache
def _measured() -> dict[str, float]:
    path = SHIPPED / "rules.npz"
    # The file is absent only while `make models` runs the rules in order to measure them.
    if not path.exists():
        return {}
    arrays = load_arrays(path, "rules")
    return dict(zip(unpack_words(arrays["rules"]), arrays["confidences"].tolist(), strict=True))
