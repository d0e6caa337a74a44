"""`lexnorm find` as the weekly job: the week, related names, copies, and the workbook."""

from datetime import datetime

import pytest
from openpyxl import load_workbook

STORY = "Started Humira last month. Now I have a terible rash all over and ended up in the ER"
POSTS = [
    {"id": "a", "created_at": "2026-01-05T09:00Z", "text": STORY, "url": "https://example.org/a"},
    {"id": "b", "created_at": "2026-01-06T09:00Z", "text": "=1+1 humera shots sting, and Humira costs a lot"},
    {"id": "c", "created_at": "2026-01-13T09:00Z", "text": STORY},
    {"id": "d", "created_at": "2026-01-13T10:00Z", "text": "I bruise easily on apixaban"},
    {"id": "e", "created_at": "2026-01-14T23:00Z", "text": "This drug made me dizzy", "drugName": "Eliquis"},
    {"id": "f", "created_at": "2026-01-15T09:00Z", "text": "my cardiology appointment is today"},
]


@pytest.fixture
def find(cli, write):
    watch = write("watch.csv", "Product,Therapy area\nHumira,Immunology\nEliquis,Cardiology\nEvista,Bones\n")
    return lambda *options: cli("find", "--watch", watch, write("posts.jsonl", POSTS), *options)


def cells(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def figures(result, product):
    return next(line.split()[1:6] for line in result.stderr.splitlines() if line.startswith(product))


def test_it_begins_by_saying_what_it_looks_for(find):
    assert find().stderr.splitlines()[:2] == ["Looking for 3 products, by 3 names:", "  Humira"]


def test_a_row_has_the_whole_post_and_the_products_details(find):
    row = find().posts[0]
    assert (row["sentence"], row["text"]) == ("Started Humira last month.", STORY)
    assert row["normalized"] == STORY.replace("terible", "terrible")
    assert (row["Therapy area"], row["url"]) == ("Immunology", "https://example.org/a")


def test_a_copy_points_to_the_first_post_and_is_not_counted_again(find):
    result = find()
    assert cells(result.posts, "id", "copy_of")[:4] == [("a", None), ("b", None), ("b", None), ("c", "a")]
    assert figures(result, "Humira") == ["2", "0", "0", "0", "1"]


def test_a_reviews_own_drug_column_counts(find):
    assert cells(find().posts, "id", "product", "found_by")[4:] == [("e", "Eliquis", "drug column")]


def test_an_ingredient_is_counted_apart_until_it_is_asked_for(find):
    assert figures(find(), "Eliquis") == ["1", "0", "0", "1", "0"]
    related = find("--related")
    assert ("d", "apixaban", "ingredient") in cells(related.posts, "id", "spelling", "found_by")
    assert figures(related, "Eliquis") == ["2", "1", "0", "1", "0"]


def test_a_week_takes_in_its_last_day_and_knows_earlier_posts(find):
    found = find("--since", "2026-01-12", "--until", "2026-01-14").posts
    assert cells(found, "id", "copy_of") == [("c", "a"), ("e", None)]
    assert "later than --until" in find("--since", "2026-02-01", "--until", "2026-01-14").stderr


def test_a_least_confidence_drops_rows_and_changes_no_text(find):
    rows = find("--min-confidence", "1").posts
    assert "humera" in [row["spelling"] for row in find().posts]
    assert "humera" not in [row["spelling"] for row in rows]
    assert "terrible" in rows[0]["normalized"]


def test_several_processes_give_the_same_rows(find):
    assert find("--jobs", "2").posts == find("--jobs", "1").posts != []


def test_the_workbook_can_be_handed_on(find, tmp_path):
    assert find("--output", tmp_path / "week.xlsx").exit_code == 0
    workbook = load_workbook(tmp_path / "week.xlsx")
    assert workbook.sheetnames == ["Mentions", "Posts", "Weeks"]
    for sheet in workbook:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)

    header, *rows = workbook["Posts"].iter_rows()
    posts = [{name.value: cell for name, cell in zip(header, row, strict=True)} for row in rows]
    assert [(post["id"].value, post["verdict"].value) for post in posts] == [(name, None) for name in "abce"]
    assert posts[0]["created_at"].value == datetime(2026, 1, 5, 9)
    assert posts[1]["spelling"].value == "humera, Humira"
    text = posts[1]["text"]
    assert (text.data_type, text.alignment.wrap_text) == ("s", True)
    assert workbook["Posts"].column_dimensions[text.column_letter].width == 70

    assert list(workbook["Weeks"].values)[1:] == [
        ("Humira", datetime(2026, 1, 5), 2, 0, 0, 0, 0),
        ("Humira", datetime(2026, 1, 12), 0, 0, 0, 0, 1),
        ("Eliquis", datetime(2026, 1, 12), 1, 0, 0, 1, 0),
        ("Evista", None, 0, 0, 0, 0, 0),
    ]
