"""Mentions on the stream."""

import json

from tests.support.schemas import validate
from tests.support.workers import wait_for


def test_mentions_are_written_counted_and_follow_the_file(on_kafka, write):
    watch = write("watch.txt", "Gleevec = imatinib\n")
    worker = on_kafka.start("normalizer", watch=watch)
    on_kafka.send({"id": 1, "text": "Day one. On gleevac, or imatinib."}, {"id": 2, "text": "on ozempick"}, key=b"k")
    posts = [json.loads(record.value()) for record in on_kafka.wait_for_records("output", 2)]
    mentions = on_kafka.values("mentions")
    validate("mention", mentions)
    assert [(one["post_id"], one["written"], one["sentence"]) for one in mentions] == [
        (1, written, "On gleevac, or imatinib.") for written in ("gleevac", "imatinib")
    ]
    (first,) = {one["produced_by"] for one in [*posts, *mentions, *on_kafka.values("corrections")]}
    assert first in worker.log
    for match in ("exact", "recovered"):
        wait_for(
            lambda match=match: worker.metric("lexnorm_mentions_total", product="Gleevec", match=match) == 1, match
        )

    watch.write_text("Ozempic = \n")
    wait_for(lambda: worker.metric("lexnorm_reload_failing") == 1, "the fault to show")
    assert f"{watch}, line 1" in worker.log
    watch.write_text("Ozempic\n")
    wait_for(lambda: worker.metric("lexnorm_reloads_total", outcome="done") == 1, "the reload")
    assert worker.metric("lexnorm_reload_failing") == 0
    assert "Removed 2 from the watched names: 'Gleevec', 'Gleevec = imatinib'" in worker.log
    on_kafka.send({"id": 3, "text": "on ozempick again"}, key=b"k")
    mention = json.loads(on_kafka.wait_for_records("mentions", 3)[-1].value())
    assert mention["term"] == "Ozempic"
    assert mention["produced_by"] != first
    assert mention["produced_by"] in worker.log


def test_without_a_watch_list_there_is_no_topic_for_them(on_kafka, admin):
    on_kafka.start("normalizer")
    assert on_kafka.normalized({"text": "on gleevac"}) == "on gleevec"
    assert on_kafka.topics["mentions"] not in admin.list_topics(timeout=30).topics


def test_the_live_counts_can_be_saved_and_started_from(on_kafka, cli, tmp_path):
    on_kafka.start()
    on_kafka.send(*({"text": f"day {day} on brexolitinib"} for day in range(12)))
    wait_for(lambda: on_kafka.counted("brexolitinib") == 12, on_kafka.logs)
    assert on_kafka.command("counts", "--output", tmp_path / "counts").returncode == 0
    (post,) = cli("normalize", "--counts", tmp_path / "counts", input="on brexolitinab").posts
    assert post["normalized"] == "on brexolitinib"
