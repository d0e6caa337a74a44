"""The short form of `make chaos`, and proof that its checker can fail."""

import pytest

from tests.chaos.run import Chaos, schedule
from tests.support.kafka import Kafka


@pytest.fixture(scope="module")
def own_kafka(needs_java, tmp_path_factory):
    with Kafka(tmp_path_factory.mktemp("chaos"), restartable=True) as kafka:
        yield kafka


def test_no_fault_does_damage(own_kafka, tmp_path):
    assert Chaos(own_kafka, tmp_path, seed=7).run(schedule(kills=2)) == []


def test_without_transactions_the_checker_finds_repeats(own_kafka, tmp_path):
    damage = Chaos(own_kafka, tmp_path, seed=7, without="transactions").run(["kill_normalizer_after_writing"])
    assert any("posts repeated" in sentence for sentence in damage), damage


def test_without_the_offset_guard_the_checker_finds_overcounts(own_kafka, tmp_path):
    (sentence,) = Chaos(own_kafka, tmp_path, seed=7, without="offset-guard").run(["kill_counter"])
    assert sentence.endswith("over and 0 under the recount")
