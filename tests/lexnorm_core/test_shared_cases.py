"""The case files of the public data."""

import pytest

from lexnorm_core import Normalizer, Options
from rebuild.data.datasets import Datasets

pytestmark = pytest.mark.long


def failing_cases(data, name, method):
    normalizers = {one: Normalizer(Options(profile=one, method=method)) for one in ("spelling", "social", "medical")}
    cases = Datasets(data).records(name)
    assert cases
    results = [normalizers[case["profile"]].normalize(case["text"]).normalized for case in cases]
    return [result for case, result in zip(cases, results, strict=True) if result not in case["expect"]]


@pytest.mark.parametrize("method", ["default", "careful"])
@pytest.mark.parametrize("name", ["cases.jsonl", "cases-field.jsonl"])
def test_every_case_passes(data, name, method):
    assert failing_cases(data, name, method) == []


@pytest.mark.parametrize(
    ("name", "method", "allowed"),
    [
        ("cases-more.jsonl", "default", 5),
        ("cases-more.jsonl", "careful", 5),
        ("cases-harm.jsonl", "default", 5),
        ("cases-harm.jsonl", "careful", 2),
    ],
)
def test_few_of_the_harder_cases_fail(data, name, method, allowed):
    failing = failing_cases(data, name, method)
    assert len(failing) <= allowed, failing


def test_the_mention_cases_pass(data):
    failing = []
    for case in Datasets(data).records("mention-cases.jsonl"):
        mentions = Normalizer(Options(watch=case["watch"])).normalize(case["text"]).mentions
        if [one.term for one in mentions if one.confidence >= 0.5] != case["expect"]:
            failing.append(case["text"])
    assert len(failing) <= 4, failing
