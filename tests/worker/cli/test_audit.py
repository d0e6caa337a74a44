"""manifest, counts, explain --id and compare."""

import json

from lexnorm_core import Normalizer

TEACHING = [{"id": day, "text": f"day {day} on brexolitinib"} for day in range(12)]
EARLY = {"id": "early", "text": "I am on brexolitinab"}
LATE = {"id": "late", "text": "still on brexolitinab"}


def test_the_manifest_is_the_one_behind_the_records(cli, write):
    options = "--protected-words", write("keep.txt", "hedache\n"), "--redact"
    usual, chosen = (json.loads(cli("manifest", *given).stdout) for given in ((), options))
    assert (
        usual["produced_by"]
        == cli("normalize", input="x").posts[0]["produced_by"]
        == Normalizer().manifest()["produced_by"]
    )
    assert (
        chosen["produced_by"] == cli("normalize", *options, input="x").posts[0]["produced_by"] != usual["produced_by"]
    )
    assert (chosen["word_lists"]["protected"]["entries"], chosen["settings"]["redact"]) == (1, True)


def test_the_fields_and_the_time_zone_are_in_the_fingerprint(cli):
    options = [(), ("--text-field", "note"), ("--timezone", "Europe/Paris"), ("--date-order", "dmy")]
    made = [cli("normalize", *given, input='{"text": "a", "note": "b"}').posts[0]["produced_by"] for given in options]
    assert made == [json.loads(cli("manifest", *given).stdout)["produced_by"] for given in options]
    assert len(set(made)) == len(options)


def test_with_saved_counts_and_no_learning_order_and_jobs_change_nothing(cli, write, tmp_path):
    posts = write("posts.jsonl", [EARLY, *TEACHING, LATE])
    assert cli("counts", posts, "--output", tmp_path / "a").exit_code == 0
    assert cli("normalize", posts, "--save-counts", tmp_path / "b").exit_code == 0
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()

    def lines(path, *options):
        return sorted(cli("normalize", path, "--counts", tmp_path / "a", "--no-learn", *options).stdout.splitlines())

    assert "I am on brexolitinib" in "".join(lines(posts))
    assert lines(posts) == lines(write("other.jsonl", [LATE, *TEACHING, EARLY]), "--jobs", 2)


def test_explain_shows_a_post_as_the_run_corrected_it(cli, write):
    posts = write("posts.jsonl", [EARLY, *TEACHING, LATE])
    run = {post["id"]: post["normalized"] for post in cli("normalize", posts).posts}
    assert (run["early"], run["late"]) == ("I am on brexolitinab", "still on brexolitinib")
    for post_id in ("early", "late"):
        assert cli("explain", posts, "--id", post_id, "--json").posts[0]["normalized"] == run[post_id]
    assert "no post has the id 'other'" in cli("explain", posts, "--id", "other").stderr


def test_compare_shows_differences_by_kind_and_by_edit(cli, write):
    posts = [{"id": 1, "text": "a hedache, thx"}, {"id": 2, "text": "some nausia"}, {"id": 3, "text": "fine"}]
    a = write("a.jsonl", cli("normalize", write("in.jsonl", posts)).stdout)
    b = write("b.jsonl", cli("normalize", write("in.jsonl", posts[1::-1]), "--profile", "spelling").stdout)
    (figures,) = cli("compare", a, b, "--json").posts
    assert figures["posts"] == {"same": 1, "different": 1, "other_text": 0, "only_a": 1, "only_b": 0}
    assert figures["by_kind"]["spelling"] == {"both": 2, "only_a": 0, "only_b": 0}
    assert [(one["side"], one["examples"][0]["excerpt"]) for one in figures["by_edit"]] == [
        ("only_a", "a hedache, [thx]")
    ]
    assert "thanks" in cli("compare", a, b).stdout
    assert "is not a normalized post" in cli("compare", a, write("raw.jsonl", posts)).stderr


def test_the_fingerprint_covers_the_counts_that_a_run_starts_from(cli, write):
    made = []
    for posts in (TEACHING, [LATE]):
        options = "--corpus", write("corpus.jsonl", posts), "--no-learn"
        made.append(cli("normalize", *options, input="x").posts[0]["produced_by"])
        assert made[-1] == json.loads(cli("manifest", *options).stdout)["produced_by"]
    assert len({*made, cli("normalize", "--no-learn", input="x").posts[0]["produced_by"]}) == 3


def test_every_number_of_jobs_gives_the_same_output_and_counts(cli, write, tmp_path):
    # Several batches, with a word that is taught in one and misspelled in the next.
    filler = [{"id": f"f{day}", "text": f"it is day {day} and all is well " * 300} for day in range(200)]
    posts = write("posts.jsonl", [LATE, *filler[:65], *TEACHING, LATE, *filler[65:], LATE])
    runs = [cli("normalize", posts, "--jobs", jobs, "--save-counts", tmp_path / f"{jobs}.gz") for jobs in (1, 2, 3)]
    late = [post["normalized"] for post in runs[0].posts if post["id"] == "late"]
    assert late == ["still on brexolitinab", "still on brexolitinib", "still on brexolitinib"]
    assert len({run.stdout for run in runs}) == 1
    assert len({path.read_bytes() for path in tmp_path.glob("*.gz")}) == 1


def test_a_corpus_keeps_its_posts_language_tags(cli, write):
    posts = [{"text": f"ozempik {dose} mg", "lang": "pt"} for dose in range(9)]
    corrected = cli("normalize", "--corpus", write("corpus.jsonl", posts), input="I started ozempik last week")
    assert corrected.posts[0]["normalized"] == "I started ozempic last week"


def test_one_post_that_is_edited_again_and_again_teaches_nothing(cli, write):
    edits = [{"id": "one", "text": f"day {day} on sertraleen"} for day in range(8)]
    posts = write("posts.jsonl", [*edits, {"id": "other", "text": "I take sertraleen every day"}])
    assert cli("normalize", posts).posts[-1]["normalized"] == "I take sertraline every day"


def test_every_number_of_jobs_gives_the_same_report(cli, write):
    posts = write("posts.txt", "".join(f"day {day} with a hedache, and I didnt sleep\n" for day in range(50)))
    one, two = (json.loads(cli("report", posts, "--json", "--jobs", jobs).stdout) for jobs in (1, 2))
    assert one == two
    assert one["totals"]["posts"] == 50
