import pytest

from lexnorm_core.evaluation.gold import GoldPost, Mistake
from lexnorm_core.rules.confidences import rule_confidence
from lexnorm_core.util.storage import unpack_words
from rebuild.models.rule_confidences import measure_rules


def test_a_rules_confidence_is_its_record_blended_with_its_kinds():
    def use(written, meant):
        return GoldPost(f"{written} all", (Mistake(0, len(written), (meant,), "nonword"),), complete=False)

    arrays = measure_rules([use("thx", "thanks")] * 5 + [use("ppl", "people")] * 3 + [use("ppl", "ppl")] * 2, [])
    measured = dict(zip(unpack_words(arrays["rules"]), arrays["confidences"], strict=True))
    assert measured == pytest.approx({"slang ": 0.8, "slang thx": 0.9, "slang ppl": 0.7})


def test_an_edit_reports_the_measured_confidence_of_its_rule(normalizer_for):
    (edit,) = normalizer_for("medical").normalize("I waited 3months").edits
    assert 0.9 < edit.confidence == rule_confidence("spacing", "number") < 1
