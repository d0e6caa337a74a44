"""The short form of `make chaos`, and proof that its checks can fail."""

import re

import pytest

from tests.chaos import faults
from tests.chaos.run import Chaos
from tests.support.cluster import Cluster

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def cluster(needs_java, tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("chaos")) as cluster:
        yield cluster


@pytest.mark.timeout(1200)
def test_no_fault_does_damage(cluster, tmp_path):
    chaos = Chaos(cluster, tmp_path, seed=7)
    assert chaos.run(dict.fromkeys(faults.ROUND)) == []
    keys = [record.key() for record in chaos.deployment.read("counts")]
    assert any(re.fullmatch(rb"\d+/\d+/\d+", key) for key in keys), "no increment"


def test_without_retraction_the_checker_finds_what_is_left_published(cluster, tmp_path):
    damage = Chaos(cluster, tmp_path, seed=7, without="retraction").run([faults.stop_counter])
    for what in ("posts", "corrections", "mentions"):
        assert any(f"{what} are left published" in sentence for sentence in damage), damage


def test_without_transactions_the_checker_finds_repeats(cluster, tmp_path):
    damage = Chaos(cluster, tmp_path, seed=7, without="transactions").run([faults.kill_normalizer_after_writing])
    assert any("posts repeated" in sentence for sentence in damage), damage


def test_without_fencing_the_checker_finds_a_stale_entry(cluster, tmp_path):
    damage = Chaos(cluster, tmp_path, seed=7, without="fencing").run([faults.freeze_counter_before_writing] * 3)
    assert any("went back to an older delta" in sentence for sentence in damage), damage


def test_without_closing_the_run_finds_a_growing_process(cluster, tmp_path):
    damage = Chaos(cluster, tmp_path, seed=7, without="closing").run([faults.refuse_output] * 2)
    assert any("threads" in sentence for sentence in damage), damage
    assert any("clients" in sentence for sentence in damage), damage
