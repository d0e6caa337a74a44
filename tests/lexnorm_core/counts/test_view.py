"""A batch is counted before it is corrected, and yet each post sees only the posts before it."""

import random

import pytest

from lexnorm_core import Normalizer, Options, RollingCounts, Window
from lexnorm_core.counts.counting import CountedPost, checksum_of_text
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.pipeline.reading import Request

WORDS = ["brexolitinib"] * 4 + ["brexolitinab", "sertralone", "sertralone", "hedache", "dovarixaban", "dovarixabn"]


def stream():
    chance = random.Random(0)
    return [
        (f"day {day} of taking {chance.choice(WORDS)}", chance.choice(["a", "b", None]), day * 1000.0)
        for day in range(300)
    ]


def new_counts():
    return RollingCounts(Window(bucket_seconds=20_000, buckets=3))


@pytest.mark.parametrize("size", [7, 300])
def test_the_size_of_a_batch_changes_no_result(size):
    posts = stream()
    counts = new_counts()
    expected = []
    normalizer = Normalizer(counts=counts)
    for text, community, created_at in posts:
        expected.append(normalizer.normalize(text, community))
        counts.add(expected[-1], community, created_at)
    assert {bool(result.edits) for result in expected if "sertralone" in result.text} == {True, False}

    counts = new_counts()
    results = []
    pipeline = Pipeline(Options(), counts.table)
    for start in range(0, len(posts), size):
        batch = posts[start : start + size]
        readings = pipeline.reader.read([Request(text, community) for text, community, _ in batch])
        counted = [
            CountedPost(checksum_of_text(text), "en", reading.vocabulary, *rest)
            for (text, *rest), reading in zip(batch, readings, strict=True)
        ]
        for count_log in counts.add_logged(counted):
            run = readings[len(results) - start :][: len(count_log.communities)]
            results += pipeline.run(run, pipeline.views(run, count_log)).results
    assert results == expected
