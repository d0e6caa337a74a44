import random
import time

import pytest

from lexnorm_core import Normalizer, RollingCounts, Window
from lexnorm_core.counts.window import WEEK
from lexnorm_core.counts.writers import limited, mark_of


def name(number):
    return "zq" + "".join(chr(97 + int(digit)) for digit in f"{number:06}")


def test_a_word_counts_once_a_post_and_a_flood_once():
    counts = RollingCounts()
    for text in (
        "Zorblax zorblax 5mg @zorblax",
        "zorblax again",
        "Zorblax AGAIN ",
        "je prends du zorblax tous les jours",
    ):
        counts.add(text, "gist")
    assert (counts.posts("zorblax"), counts.posts("zorblax", "gist"), counts.posts("zorblax", "other")) == (2, 2, 0)
    assert counts.posts("5mg") == 0


def test_the_window_follows_the_posts_own_times():
    counts = RollingCounts(Window(bucket_seconds=10, buckets=3))
    counts.add_standing("standing")
    counts.add("undated")
    for text, created_at in (("first", 100), ("second", 129), ("future", time.time() + 1e6), ("late", 99)):
        counts.add(text, created_at=created_at)
    assert set(counts.table.total) == {"standing", "undated", "first", "second"}
    counts.add("third", created_at=130)
    assert set(counts.table.total) == {"standing", "second", "third"}


def test_size_is_bounded_and_a_new_term_still_gets_through():
    counts = RollingCounts(bucket_words=1000)
    for number in range(20_000):
        rising = " zorblax" if number > 15_000 and number % 20 == 0 else ""
        counts.add(name(number) + rising, f"community {number}", 0)
    assert len(counts.table.total) <= 1125
    assert len(counts.table.communities) <= 225
    assert counts.posts("zorblax") > 200


def test_texts_that_differ_only_in_links_handles_case_or_spacing_count_once():
    counts = RollingCounts()
    for number in range(20):
        counts.add(f"Buy{' ' * number}\xa0LEXAPOR now https://shop.example/{number} @user{number} www.shop{number}.com")
        counts.add(f"day {number} on zorblax")
    assert (counts.posts("lexapor"), counts.posts("zorblax")) == (1, 20)


@pytest.mark.parametrize(("authors", "is_taught"), [(1, False), (12, True)])
def test_a_word_needs_several_writers(authors, is_taught):
    counts = RollingCounts()
    for number in range(40):
        counts.add(f"day {number} of taking sertralone", created_at=number * WEEK, author=f"writer {number % authors}")
    assert authors <= counts.posts("sertralone") <= 1.2 * authors
    assert counts.posts("taking") == 40
    assert (Normalizer(counts=counts).normalize("I take sertralone every morning").edits == ()) == is_taught


def test_the_window_jumps_only_when_enough_posts_agree(caplog):
    counts = RollingCounts()
    counts.add("the first post has a wrong year", created_at=2900 * WEEK)
    for number in range(200):
        counts.add(f"day {number} on zorblax", created_at=2600 * WEEK)
        if number % 10 == 9:
            counts.add(f"stray {number}", created_at=2901 * WEEK)
    assert (counts.posts("zorblax"), counts.posts("stray"), "does not move the window" in caplog.text) == (
        200,
        20,
        True,
    )
    for number in range(10):
        counts.add(f"today {number}", created_at=2901 * WEEK)
    assert (counts.posts("zorblax"), counts.posts("stray"), counts.posts("today")) == (0, 20, 10)


def test_one_writer_teaches_nothing_over_many_saved_runs(tmp_path):
    RollingCounts().save(tmp_path / "counts")
    for week in range(8):
        counts = RollingCounts.load(tmp_path / "counts")
        counts.add(f"week {week} on sertraleen", created_at=(2600 + week) * WEEK, author="one account")
        counts.save(tmp_path / "counts")
    assert counts.posts("sertraleen") == 1
    assert counts.posts("week") == 8


def test_the_same_posts_counted_again_add_no_writer(tmp_path):
    RollingCounts().save(tmp_path / "counts")
    for _ in range(2):
        counts = RollingCounts.load(tmp_path / "counts")
        for day in range(4):
            counts.add(f"day {day} on sertraleen")
        counts.save(tmp_path / "counts")
    assert counts.posts("sertraleen") == 4


def test_a_writers_marks_on_two_words_are_unrelated():
    pairs = {mark_of("sertraleen", str(writer)) + mark_of("velotrazib", str(writer)) for writer in range(2000)}
    assert len(pairs) > 1900
    assert len({pair[0] for pair in pairs}) > 250


def test_twelve_writers_always_protect_a_word():
    for number in range(2000):
        marks = b"".join(mark_of(name(number), str(writer)) for writer in range(12))
        assert limited(12, marks) >= 8


def test_posts_in_date_order_get_no_warning(caplog):
    counts = RollingCounts()
    for number, week in enumerate([2000] * 30 + [2030, 2031, 2100, 2400, 2401]):
        counts.add(f"post {number}", created_at=week * WEEK)
    assert caplog.text == ""


@pytest.mark.parametrize("seed", range(5))
def test_shuffled_years_leave_counts_that_add_up(seed):
    chance = random.Random(seed)
    counts = RollingCounts()
    for number in range(2000):
        counts.add(f"day {number} on zelquorafen", created_at=chance.randrange(1900, 2700) * WEEK)
    tallies = [tally for _, tally in counts.tallies()]
    assert counts.table.total["zelquorafen"] == sum(tally.posts[""]["zelquorafen"] for tally in tallies) > 0
    marks = b"".join(tally.writers["zelquorafen"] for tally in tallies)
    assert sorted(counts.table.writers["zelquorafen"]) == sorted(marks)
