"""Nothing is repeated, skipped or left uncounted in silence."""

import json
import time

import pytest
from confluent_kafka import OFFSET_END, TopicPartition

from tests.support.workers import ROOT, wait_for

pytestmark = pytest.mark.long

WEEK = 7 * 24 * 3600
THEN = 1_650_000_000


def send_days(deployment, days):
    for day in days:
        post = {"id": day, "text": f"day {day} on zelquorafen", "created_at": THEN}
        deployment.send(post, partition=0, timestamp=1000 * (int(time.time()) // 3600 * 3600 - 3600 + day))


def days_out(deployment):
    return [post["id"] for post in deployment.values("output")]


@pytest.mark.parametrize(("start", "again"), [("earliest", [0, 1, 2, 3]), ("latest", []), ("time", [2, 3])])
def test_expired_offsets_stop_the_worker_until_a_start_is_chosen(on_kafka, admin, start, again):
    worker = on_kafka.start("normalizer")
    send_days(on_kafka, range(3))
    on_kafka.wait_for_records("output", 3)
    assert worker.stop() == 0
    send_days(on_kafka, [3])
    group = f"{on_kafka.name}-normalizer"
    admin.delete_consumer_groups([group])[group].result()

    refused = on_kafka.spawn("run", "--role", "normalizer")
    assert refused.process.wait(60) == 1
    assert "--start-from" in refused.log
    assert days_out(on_kafka) == [0, 1, 2]

    if start == "time":
        start = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(on_kafka.read("input")[2].timestamp()[1] / 1000))
    worker = on_kafka.start("normalizer", start_from=start)
    wait_for(lambda: "[0] from offset" in worker.log, "its partitions")
    assert worker.stop() == 0
    # The choice was stored, so leaving the option in place changes nothing.
    send_days(on_kafka, [4])
    on_kafka.start("normalizer", start_from=start)
    wait_for(lambda: 4 in days_out(on_kafka), on_kafka.logs)
    assert days_out(on_kafka) == [0, 1, 2, *again, 4]
    assert "--start-from is ignored" in on_kafka.workers[-1].log
    on_kafka.start("counter")
    wait_for(lambda: on_kafka.counted("zelquorafen") == len({0, 1, 2, *again, 4}), "each post to be counted once")


def test_the_manuals_recipe_for_a_replay_changes_no_count(on_kafka, tmp_path):
    live = on_kafka.start()
    on_kafka.send(*({"id": day, "text": f"a hedache on day {day}, thx"} for day in range(5)))
    wait_for(lambda: on_kafka.counted("hedache") == 5, on_kafka.logs)
    second = on_kafka.spawn("run", "--role", "normalizer", group=f"{on_kafka.name}-b", start_from="earliest")
    assert second.process.wait(60) == 1
    assert "is counting" in second.log
    assert "--no-learn" in second.log

    deltas = len(on_kafka.read("deltas"))
    manual = (ROOT / "docs/operations.md").read_text()
    recipe = manual.partition("### Trying new settings")[2].split("```")[1].replace("\\\n", "")
    recipe = recipe.replace("posts.normalized", on_kafka.topics["output"]).replace("trial", f"{on_kafka.name}-trial")
    on_kafka.send(None, key="deleted")
    on_kafka.wait_for_records("output", 6)
    commands = [line.split("#")[0].split()[1:] for line in recipe.strip().splitlines()[1:]]
    run, *tails, compare = commands
    on_kafka.topics["trial"] = run[run.index("--output-topic") + 1]
    trial = on_kafka.spawn(*run).wait_until_ready()
    on_kafka.wait_for_records("trial", 6)
    for *arguments, _, name in tails:
        (tmp_path / name).write_text(on_kafka.command(*arguments).stdout)
    compared = on_kafka.command(compare[0], *(tmp_path / name for name in compare[1:]))
    assert compared.returncode == 0
    assert "5 differ" in compared.stdout
    assert len(on_kafka.read("deltas")) == deltas
    assert len(on_kafka.read("output")) == 6
    assert live.is_ready()
    assert trial.stop() == 0
    learning = on_kafka.spawn(*(word for word in run if word != "--no-learn"))
    assert learning.process.wait(60) == 1
    assert "is counting" in learning.log


def test_a_replay_does_not_move_the_marker_back(on_kafka, admin):
    """Its first batch ends with a record that is later than the marker says, as after an upgrade."""
    worker = on_kafka.start("normalizer")
    send_days(on_kafka, [9, 1, 2])
    on_kafka.wait_for_records("output", 3)
    assert worker.stop() == 0
    last = [record for record in on_kafka.read("counts") if b"started/" in record.key()][-1]
    earlier = json.loads(last.value()) | {"timestamp": on_kafka.read("input")[2].timestamp()[1]}
    on_kafka.producer.produce(last.topic(), json.dumps(earlier), last.key(), 0)
    on_kafka.producer.flush()
    group = f"{on_kafka.name}-normalizer"
    admin.delete_consumer_groups([group])[group].result()
    worker = on_kafka.start("normalizer", start_from="earliest", batch_size=1)
    wait_for(lambda: worker.metric("lexnorm_uncounted_posts_total", reason="counted_before") == 2, on_kafka.logs)


def test_an_expiry_is_noticed_in_a_partition_that_got_no_post_since_the_count_topics_were_new(on_kafka, admin):
    worker = on_kafka.start("normalizer")
    send_days(on_kafka, range(3))
    on_kafka.wait_for_records("output", 3)
    assert worker.stop() == 0
    for topic in ("deltas", "counts"):
        on_kafka.topics[topic] = f"{on_kafka.name}.new-{topic}"
        on_kafka.settings[f"{topic}_topic"] = on_kafka.topics[topic]
    worker = on_kafka.start("normalizer")
    wait_for(lambda: any(b"started/" in record.key() for record in on_kafka.read("counts")), "the note", 20)
    assert worker.stop() == 0
    group = f"{on_kafka.name}-normalizer"
    admin.delete_consumer_groups([group])[group].result()

    refused = on_kafka.spawn("run", "--role", "normalizer")
    assert refused.process.wait(60) == 1
    assert "[0], which was read before" in refused.log
    assert days_out(on_kafka) == [0, 1, 2]


def test_what_retention_deleted_unread_is_counted_and_logged(on_kafka, admin):
    def delete(topic, partitions, offset):
        places = [TopicPartition(on_kafka.topics[topic], partition, offset) for partition in partitions]
        for deleted in admin.delete_records(places).values():
            deleted.result()

    worker = on_kafka.start()
    send_days(on_kafka, range(2))
    wait_for(lambda: on_kafka.counted("zelquorafen") == 2 and not worker.metric("lexnorm_consumer_lag"), "the counts")
    assert worker.stop() == 0
    send_days(on_kafka, range(2, 8))
    delete("input", [0], 5)

    normalizer = on_kafka.start("normalizer")
    wait_for(lambda: days_out(on_kafka) == [0, 1, 5, 6, 7], on_kafka.logs)
    assert normalizer.metric("lexnorm_deleted_unread_total", topic="input") == 3
    assert f"Retention deleted offsets 2 to 4 of {on_kafka.topics['input']}[0]" in normalizer.log

    delete("deltas", range(4), OFFSET_END)
    counter = on_kafka.start("counter")
    send_days(on_kafka, [8])
    wait_for(lambda: on_kafka.counted("zelquorafen") == 3, on_kafka.logs)
    assert counter.metric("lexnorm_deleted_unread_total", topic="deltas") > 0
    assert "Retention deleted" in counter.log
    assert counter.stop() == 0
    assert "Retention deleted" not in on_kafka.start("counter").log


def test_a_jump_of_the_window_is_reported_and_so_is_each_uncounted_post(on_kafka):
    worker = on_kafka.start()
    send_days(on_kafka, range(2))
    wait_for(lambda: on_kafka.counted("zelquorafen") == 2, "the counts")
    assert worker.metric("lexnorm_window_jumps_total") == 0
    later = THEN + 100 * WEEK
    on_kafka.send({"text": "this one is early", "created_at": later}, partition=0)
    wait_for(lambda: on_kafka.counted("early") == 1, "the outlier")
    send_days(on_kafka, [2])
    wait_for(lambda: on_kafka.counted("zelquorafen") == 3, "the old window to go on")
    assert worker.metric("lexnorm_window_outliers_total") == 1
    assert "does not move the window" in worker.log
    on_kafka.send(*({"text": f"today {number}", "created_at": later} for number in range(9)), partition=0)
    wait_for(lambda: worker.metric("lexnorm_window_jumps_total") == 1, "the jump")
    wait_for(lambda: [on_kafka.counted(word) for word in ("zelquorafen", "early", "today")] == [0, 1, 9], "the counts")

    uncounted = {
        "before_window": {"text": "history goes on", "created_at": THEN},
        "repeat": {"text": "this one is early"},
        "repost": {"text": "RT @someone: news"},
        "other_language": {"text": "me duele mucho la cabeza desde que tomo esto por la noche"},
        "no_words": {"text": "10 20"},
        "unreadable_time": {"text": "some time", "created_at": "soon"},
        "future": {"text": "far ahead", "created_at": "2099-01-01"},
    }
    on_kafka.send(*uncounted.values(), partition=0)
    wait_for(lambda: worker.metric("lexnorm_uncounted_posts_total") == len(uncounted), "the metrics")
    by_reason = {reason: worker.metric("lexnorm_uncounted_posts_total", reason=reason) for reason in uncounted}
    assert by_reason == dict.fromkeys(uncounted, 1)
