"""The W-NUT 2015 format and its measure: tweets as aligned `input` and `output` tokens."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from lexnorm_core.errors import LexnormError
from lexnorm_core.evaluation.gold import GoldPost, Mistake
from lexnorm_core.evaluation.scores import Verdict
from lexnorm_core.normalizer import Normalizer


def judge_tweets(normalizer: Normalizer, tweets: Iterable[Mapping[str, Any]]) -> Iterator[Verdict]:
    for number, tweet in enumerate(tweets, 1):
        typed = tweet.get("input")
        wanted = tweet.get("output")
        if not (isinstance(typed, list) and isinstance(wanted, list) and len(typed) == len(wanted)):
            raise LexnormError(f"tweet {number} needs lists named input and output, of the same length")
        for token, label, (became, confidence) in zip(typed, wanted, _normalize_tokens(normalizer, typed), strict=True):
            accepted = label.lower()
            is_changed = became.lower() != token.lower()
            if token.lower() == accepted:
                if is_changed:
                    yield Verdict("broken", "token", token, became, (), confidence)
            elif is_changed:
                outcome = "fixed" if became.lower() == accepted else "wrong"
                yield Verdict(outcome, "token", token, became, (accepted,), confidence)
            else:
                yield Verdict("missed", "token", token, became, (accepted,), confidence)


def as_gold(tweet: Mapping[str, Any]) -> GoldPost:
    mistakes = []
    start = 0
    for typed, meant in zip(tweet["input"], tweet["output"], strict=True):
        if typed.lower() != meant.lower():
            mistakes.append(Mistake(start, start + len(typed), (meant,), "nonword"))
        start += len(typed) + 1
    return GoldPost(" ".join(tweet["input"]), tuple(mistakes))


def _normalize_tokens(normalizer: Normalizer, tokens: list[str]) -> list[tuple[str, float]]:
    """Returns what each token became. An edit across tokens goes to the first, as in the shared task."""
    text = " ".join(tokens)
    # What each character became.
    pieces = list(text)
    confidences = [1.0] * len(text)
    for edit in normalizer.normalize(text).edits:
        pieces[edit.start : edit.end] = [edit.replacement] + [""] * (edit.end - edit.start - 1)
        confidences[edit.start] = edit.confidence
    results = []
    start = 0
    for token in tokens:
        end = start + len(token)
        results.append(("".join(pieces[start:end]), min(confidences[start:end], default=1.0)))
        start = end + 1
    return results
