"""`find` and `report` leave out what a later record edits or deletes, and nothing else."""

import json

import pytest

from tests.worker.posts.test_changes import DELETIONS, EDITS, TEXT, WHEN, change
from worker.files.read.post_reader import PostReader
from worker.settings.inputs import FileSettings


@pytest.fixture
def standing(write):
    """Returns the texts that are left of some files."""

    def read(*files):
        paths = [write(f"{at}.{'csv' if isinstance(one, str) else 'jsonl'}", one) for at, one in enumerate(files)]
        return [one.post.text for one in PostReader(FileSettings()).read_last_versions(paths)]

    return read


def post(post_id, text, **more):
    return {"id": post_id, "text": text, **more}


@pytest.mark.parametrize("name", DELETIONS)
def test_a_deleted_post_is_left_out(standing, name):
    original, deletion = DELETIONS[name]
    assert standing([original, post("other", "stays"), deletion]) == ["stays"]
    assert len(standing([deletion, original])) == 1
    if name != "flattened in Connect":
        assert standing([original], [original], [deletion]) == []


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_replaces_its_post_in_another_file_too(standing, name):
    original, edit = EDITS[name]
    (text,) = standing([original], [json.loads(json.dumps(edit).replace(TEXT, "it was Enbrel"))])
    assert text.endswith("it was Enbrel")


def test_an_edit_on_x_replaces_its_earlier_ids_in_any_order(standing):
    first = post("7", "Started Humera", edit_history_tweet_ids=["7"], created_at=WHEN)
    second = post("8", "it was Enbrel", edit_history_tweet_ids=["7", "8"], created_at="2026-01-05T10:05:00Z")
    assert standing([first, second]) == standing([second], [first]) == ["it was Enbrel"]


def test_an_id_that_comes_again_in_one_file_is_an_edit(standing):
    assert standing([post(1, "old"), post(1, "newer"), post(2, "other"), post(1, "newest")]) == ["other", "newest"]


NO_VERSIONS = {
    "two files": ([post("a", "one")], [post("a", "two")]),
    "two communities": ([post("a", "one", community="gout"), post("a", "two", community="gist")],),
    "two authors": ([post("a", "one", author="jo"), post("a", "two", author="sam")],),
    "two times": ([post("a", "one", created_at=WHEN), post("a", "two", created_at="2026-01-06")],),
    "joined files": ([post(1, "one"), post(2, "two"), post(1, "three"), post(2, "four")],),
    "a table": ("id,text\n7,one\n7,two\n",),
    "a case": ([{"case_id": max(at, 1), "text": str(at)} for at in range(30)],),
    "no ids": ([{"text": "me too"}, {"text": "me too"}],),
    "two platforms": ([DELETIONS["X batch"][0], {"event": "delete", "payload": "7"}],),
    "a table and a log": ("id,text\n7,one\n", [{"id": 7, "__deleted": True}]),
    "either of two": ([post(7, "one", forum="gout"), post(7, "two", forum="gist"), {"id": 7, "__deleted": True}],),
    "a deleted like": (
        [
            change("c", after=post(7, "one")) | {"source": {"table": "posts"}},
            change("d", before={"id": 7}) | {"source": {"table": "likes"}},
        ],
    ),
}


@pytest.mark.parametrize("name", NO_VERSIONS)
def test_an_id_alone_loses_no_post(standing, cli, tmp_path, name):
    texts = standing(*NO_VERSIONS[name])
    assert texts
    assert texts == [one["text"] for one in cli("normalize", tmp_path).posts]


def test_a_deletion_acts_on_its_own_files_post(standing):
    assert standing([post(7, "one")], [post(7, "two"), {"id": 7, "__deleted": True}]) == ["one"]


def test_find_and_report_say_what_they_left_out(cli, write):
    records = [post("a", "Started Humera"), post("b", "on Enbrel"), post("a", "it was Enbrel")]
    posts = write("posts.jsonl", [*records, {"id": "b", "__deleted": True}])
    watch = "--watch", write("watch.txt", "Humira\nEnbrel\n")
    found = cli("find", *watch, input=posts.read_bytes())
    assert [(row["id"], row["product"]) for row in found.posts] == [("a", "Enbrel")]
    reported = cli("report", posts, "--json")
    assert "umera" not in reported.stdout.lower()
    assert "umera" in cli("report", write("first.jsonl", records[:1]), "--json").stdout.lower()
    for result in (found, reported):
        assert (
            "Left out 1 post that a later record deleted. Left out 1 post that a later record edited" in result.stderr
        )


def test_the_posts_before_a_fault_are_still_found(cli, write):
    files = write("a.jsonl", [post("a", "on Enbrel")]), write("b.xml", "<posts><post>cut</posts>")
    result = cli("find", *files, "--watch", write("watch.txt", "Enbrel"))
    assert len(result.posts) == 1
    assert result.exit_code == 1
