"""A post gets a bounded amount of work, and the rest of it is left as typed."""

import pytest

from lexnorm_core import Normalizer, Options, apply_edits
from lexnorm_core.options import METHODS

SENTENCE = "The doctor changed my medicaton last week. "


@pytest.mark.parametrize("method", METHODS)
def test_past_the_budget_a_post_is_left_as_typed_from_the_start_of_a_sentence(monkeypatch, method):
    monkeypatch.setattr("lexnorm_core.pipeline.budget.MAX_WORK", 10_000)
    text = SENTENCE * 1000
    result = Normalizer(Options(method=method)).normalize(text)
    sentences, rest = divmod(result.uncorrected_from, len(SENTENCE))
    assert 0 < sentences < 1000
    assert rest == 0
    assert result.normalized.count("medication") == sentences
    assert result.normalized.endswith(text[result.uncorrected_from :])
    assert apply_edits(text, result.edits) == result.normalized
    assert result.words == 7000


def test_a_long_ordinary_post_is_corrected_to_its_end(normalizer_for):
    result = normalizer_for("medical").normalize("It is the same each day and I do not know why. " * 10_000 + SENTENCE)
    assert result.uncorrected_from is None
    assert result.normalized.endswith("medication last week. ")
