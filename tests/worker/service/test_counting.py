"""What the service counts: the same as a file, by distinct writers, in a window that undated posts do not move."""

import time
from collections import defaultdict

import pytest

from lexnorm_core import RollingCounts
from lexnorm_core.counts.tally import Tally
from lexnorm_core.counts.window import WEEK
from tests.support.workers import wait_for

THEN = 1_650_000_000


def by_bucket(counts):
    tallies = defaultdict(Tally)
    for bucket, tally in counts.tallies():
        tallies[bucket].merge(tally)
    return tallies


def test_a_file_and_the_service_count_alike(on_kafka, cli, write, tmp_path):
    posts = [{"text": f"day {day} on velotrazib", "author": f"writer {day}", "community": "gist"} for day in range(9)]
    posts += [{"text": f"week {week} on sertraleen", "author": "one account"} for week in range(9)]
    posts += [{"id": "edited", "text": f"version {number} of quendrafil"} for number in range(9)]
    posts += [{"text": f"Buy GLORBEX now https://shop.example/{number}"} for number in range(9)]
    posts += [{"text": f"comprei ozempik {number}", "lang": "pt"} for number in range(9)]
    posts += [
        {"text": "RT @someone: mipravune is here"},
        {"text": "some time on mipravune", "created_at": "soon"},
        {"text": "far ahead on mipravune", "created_at": "2099-01-01"},
        {"text": "long ago on mipravune", "created_at": THEN - 60 * WEEK},
        {"text": "a wrong year on trelkomab", "created_at": THEN + 100 * WEEK},
        {"text": "the end"},
    ]
    posts = [{"id": number, "created_at": THEN + number // 10 * WEEK} | post for number, post in enumerate(posts)]
    file = write("posts.jsonl", posts)
    cli("counts", file, "--output", tmp_path / "from-file")
    from_file = RollingCounts.load(tmp_path / "from-file")

    worker = on_kafka.start(partitions=1)
    assert "Sent 51 posts" in on_kafka.command("send", file).stderr
    wait_for(lambda: worker.metric("lexnorm_posts_total") == len(posts), on_kafka.logs)
    wait_for(lambda: worker.metric("lexnorm_deltas_folded_total") == len(on_kafka.read("deltas")), on_kafka.logs)
    live = on_kafka.live_counts()
    assert by_bucket(live) == by_bucket(from_file)
    expected = {"velotrazib": 9, "sertraleen": 1, "quendrafil": 1, "glorbex": 1, "ozempik": 0, "mipravune": 0}
    assert {word: live.posts(word) for word in expected} == expected


def assert_one_writer_taught_nothing(deployment):
    wait_for(lambda: deployment.counted("sertraleen") == deployment.counted("lexapor") == 8, deployment.logs)
    live = deployment.live_counts()
    assert live.posts("sertraleen") == 1
    assert live.posts("lexapor") == 1
    # This one starts after the last count was written, so it has them all.
    for worker in deployment.workers[1:]:
        worker.stop()
    deployment.start("normalizer")
    assert deployment.normalized({"text": "I take sertraleen every day"}) == "I take sertraline every day"
    assert deployment.normalized({"text": "I take lexapor every day"}) == "I take lexapro every day"


def of_one_writer(number):
    """A post from one account, and a version of one post that names no author."""
    return [
        {"text": f"week {number} on sertraleen", "author": "one account"},
        {"id": "edited", "text": f"version {number} on lexapor"},
    ]


@pytest.mark.long
def test_one_writer_teaches_nothing_over_8_restarts(on_kafka):
    on_kafka.start("counter")
    for restart in range(8):
        worker = on_kafka.start("normalizer")
        on_kafka.send(*of_one_writer(restart))
        on_kafka.wait_for_records("output", 2 * restart + 2)
        assert worker.stop() == 0
    assert_one_writer_taught_nothing(on_kafka)


@pytest.mark.long
def test_one_writer_teaches_nothing_through_8_normalizers(on_kafka):
    on_kafka.start("counter")
    inputs = [f"input-{number}" for number in range(8)]
    on_kafka.topics |= {name: f"{on_kafka.name}.{name}" for name in inputs}
    # With an input each, every one of them gets a post.
    workers = [on_kafka.spawn("run", "--role", "normalizer", input_topic=on_kafka.topics[name]) for name in inputs]
    for number, worker in enumerate(workers):
        worker.wait_until_ready()
        on_kafka.send(*of_one_writer(number), topic=inputs[number])
    wait_for(lambda: all(worker.metric("lexnorm_posts_total") == 2 for worker in workers), on_kafka.logs)
    assert_one_writer_taught_nothing(on_kafka)


def days(word, numbers, **fields):
    return [{"text": f"day {number} on {word}", **fields} for number in numbers]


def test_undated_records_expire_nothing_at_the_start_or_in_the_middle_of_a_backfill(on_kafka):
    worker = on_kafka.start()
    parts = [
        ("velotrazib", days("velotrazib", range(20))),
        ("zelquorafen", days("zelquorafen", range(20), created_at=THEN)),
        ("quendrafil", days("quendrafil", range(20))),
        ("mipravune", days("mipravune", range(20), created_at=THEN + WEEK)),
    ]
    for word, posts in parts:
        on_kafka.send(*posts, partition=0)
        wait_for(lambda word=word: on_kafka.counted(word) == 20, on_kafka.logs)
    assert worker.metric("lexnorm_window_jumps_total") == 0
    assert "window" not in worker.log
    assert worker.stop() == 0

    on_kafka.start()
    on_kafka.send(*days("trelkomab", range(20)), *days("trelkomab", range(20, 40), created_at=THEN), partition=0)
    wait_for(lambda: on_kafka.counted("trelkomab") == 40, on_kafka.logs)
    live = on_kafka.live_counts()
    assert [live.table.total[word] for word, _ in parts] == [20] * 4


@pytest.mark.long
def test_a_feed_with_no_dates_rolls_also_across_a_restart(on_kafka):
    words = ["velotrazib", "zelquorafen", "quendrafil", "mipravune", "trelkomab"]
    on_kafka.settings |= {"bucket_seconds": 3600, "buckets": 3}
    worker = on_kafka.start()
    start = int(time.time()) - 10 * 3600
    for hour, word in enumerate(words):
        if hour == 4:
            assert worker.stop() == 0
            worker = on_kafka.start()
        # After the restart, one post must be enough.
        posts = days(word, range(1 if hour == 4 else 2))
        on_kafka.send(*posts, partition=0, timestamp=1000 * (start + 3600 * hour))
        in_window = words[: hour + 1][-3:]
        wait_for(lambda in_window=in_window: list(filter(on_kafka.counted, words)) == in_window, on_kafka.logs)
    wait_for(lambda: worker.metric("lexnorm_vocabulary_words") == len(["day", "on", *in_window]), on_kafka.logs)


def test_twelve_writers_teach_a_name_within_15_seconds(on_kafka):
    del on_kafka.settings["fold_ms"]
    on_kafka.start()
    assert on_kafka.normalized({"text": "my zelquorafin dose"}) == "my zelquorafin dose"
    on_kafka.send(*({"text": f"day {day} on zelquorafen", "author": f"writer {day}"} for day in range(12)))
    wait_for(lambda: on_kafka.normalized({"text": "my zelquorafin dose"}) == "my zelquorafen dose", on_kafka.logs, 15)
