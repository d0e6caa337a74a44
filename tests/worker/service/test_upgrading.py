"""Count topics that the first release wrote, with that release's own code."""

import json
import subprocess
from itertools import product

import pytest

from tests.support.release import release_folder
from tests.support.workers import wait_for

pytestmark = pytest.mark.long

THEN = 1_650_000_000


@pytest.fixture(scope="module")
def release():
    try:
        folder = release_folder()
    except (subprocess.CalledProcessError, FileNotFoundError):
        pytest.skip("this needs the repository's history")
    return {"source": folder, "cache_dir": folder / "cache"}


def send_days(deployment, first, end):
    deployment.send(
        *({"id": day, "text": f"day {day} on zelquorafen", "created_at": THEN} for day in range(first, end))
    )


def test_counts_go_on_exactly_through_a_rolling_upgrade(on_kafka, release):
    def wait_for_count(posts):
        wait_for(lambda: min(on_kafka.counted("zelquorafen"), on_kafka.counted("day")) >= posts, on_kafka.logs)
        assert on_kafka.counted("zelquorafen") == on_kafka.counted("day") == posts

    old_normalizer, old_counter = on_kafka.start("normalizer", **release), on_kafka.start("counter", **release)
    send_days(on_kafka, 0, 10)
    wait_for_count(10)
    assert all(b"position" not in record.key() for record in on_kafka.read("counts"))

    on_kafka.start("counter")
    send_days(on_kafka, 10, 20)
    wait_for_count(20)
    old_counter.kill()
    send_days(on_kafka, 20, 30)
    wait_for_count(30)
    assert old_normalizer.metric("lexnorm_corrupt_count_records_total") == 0
    assert old_normalizer.stop() == 0

    on_kafka.start("normalizer")
    send_days(on_kafka, 30, 40)
    wait_for_count(40)
    assert on_kafka.normalized({"text": "my zelquorafin dose", "created_at": THEN}) == "my zelquorafen dose"
    assert len(on_kafka.read("output")) == 41


def test_an_older_entry_that_it_put_back_is_repaired_and_its_expired_offsets_are_noticed(on_kafka, admin, release):
    old = on_kafka.start(**release)
    for first in (0, 10):
        send_days(on_kafka, first, first + 10)
        wait_for(lambda first=first: on_kafka.counted("zelquorafen") == first + 10, on_kafka.logs)
    assert old.stop() == 0
    stale = next(record for record in on_kafka.read("counts") if b"zelquorafen" in record.value())
    on_kafka.send(stale.value(), topic="counts", key=stale.key(), partition=stale.partition())
    assert on_kafka.counted("zelquorafen") <= 10
    variants = json.loads(on_kafka.command("variants", "zelquorafen", "--json").stdout)["variants"]
    assert variants == [{"spelling": "zelquorafen", "posts": 20, "clipped": False}]
    on_kafka.start("counter")
    wait_for(lambda: on_kafka.counted("zelquorafen") == 20, on_kafka.logs)

    group = f"{on_kafka.name}-normalizer"
    admin.delete_consumer_groups([group])[group].result()
    refused = on_kafka.spawn("run", "--role", "normalizer")
    assert (refused.process.wait(60), "--start-from" in refused.log) == (1, True)


@pytest.mark.usefixtures("release")
def test_the_last_counter_without_increments_can_take_over_and_give_back(on_kafka):
    names = ["zq" + "".join(letters) for letters in product("bdfgkmprtv", repeat=4)]
    filler = "and the pain has been there all day with some more after each new dose that they gave her last week"
    old = {"source": (folder := release_folder("6c99e5c")), "cache_dir": folder / "cache"}

    def live_count():
        found = json.loads(on_kafka.command("variants", "zelquorafen", "--json").stdout)["variants"]
        return sum(one["posts"] for one in found)

    on_kafka.start("normalizer")
    on_kafka.send(*({"text": f"{' '.join(names[at::1000])} {filler}", "created_at": THEN} for at in range(1000)))
    for turn, settings in enumerate([{}, old, {}], 1):
        counter = on_kafka.start("counter", **settings)
        wait_for(lambda: on_kafka.counted("pain") == 1000, on_kafka.logs)
        send_days(on_kafka, 10 * turn, 10 * turn + 10)
        wait_for(lambda turn=turn: live_count() == 10 * turn, on_kafka.logs)
        assert counter.stop() == 0
    assert on_kafka.counted("zelquorafen") == on_kafka.counted("day") - 1000 == 30
