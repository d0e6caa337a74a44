"""explain, evaluate, train, variants and emerging."""

import json
import re

import pytest

WEEK = 7 * 24 * 3600


def labelled(text, *errors):
    spans = [
        {"start": text.index(typed), "end": text.index(typed) + len(typed), "gold": [meant], "kind": "nonword"}
        for typed, meant in errors
    ]
    return {"text": text, "errors": spans}


def test_explain_says_why(cli):
    (explained,) = cli("explain", "my hedache and hypetension with xqzzvk pls", "--json").posts
    outcomes = {word["written"]: word["outcome"] for word in explained["words"]}
    assert outcomes["hedache"].startswith("changed to 'headache' (spelling")
    assert outcomes["hypetension"] == "left, because the correction may mean the opposite"
    assert outcomes["xqzzvk"].startswith("left, because no known")
    assert "by the rule 'pls'" in outcomes["pls"]
    assert "opposite [opposite]" in cli("explain", "my hypetension").stdout
    assert re.search(r"headache  \(.*typo_score", cli("explain", "my hedache").stdout)


def test_evaluate_scores_lists_and_plots(cli, write, tmp_path):
    gold = write(
        "gold.jsonl",
        [labelled("a hedache and xqzzv", ("hedache", "headache"), ("xqzzv", "fever")), labelled("some nausia")],
    )
    (out,) = cli("evaluate", gold, "--errors", "--json", "--plot", tmp_path / "plot.png").posts
    assert {"precision": 0.5, "recall": 0.5, "broken_in_10k_words": 1666.7}.items() <= out["scores"][0].items()
    assert [(error["outcome"], error["typed"]) for error in out["errors"]] == [
        ("broken", "nausia"),
        ("missed", "xqzzv"),
    ]
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert "carvalho" in cli("evaluate", gold, "--all-methods").stdout
    assert "no field 'errors'" in cli("evaluate", write("bad.jsonl", [{"text": "x"}])).stderr


def test_evaluate_reads_wnut(cli, write):
    tweets = write(
        "tweets.json", '[{"input": ["thx", "head", "ache", "zq"], "output": ["thanks", "headache", "", "ok"]}]'
    )
    assert cli("evaluate", tweets, "--json", "--min-confidence", 0.3).posts[0]["scores"] == [
        {"method": "default", "precision": 1.0, "recall": 0.75, "f1": 0.857}
    ]


def test_a_trained_ranker_follows_the_users_labels(cli, write, tmp_path):
    # These users write "head ache" on purpose.
    posts = [labelled(f"a bad head ache on day {day}") for day in range(80)] + [
        labelled("some nausia", ("nausia", "nausea"))
    ]
    assert cli("train", write("gold.jsonl", posts), "--output", tmp_path / "ranker.npz").exit_code == 0
    text = "a bad head ache on Monday, and nausia"
    assert cli("normalize", input=text).posts[0]["normalized"] == "a bad headache on Monday, and nausea"
    assert (
        cli("normalize", "--model", tmp_path / "ranker.npz", input=text).posts[0]["normalized"]
        == "a bad head ache on Monday, and nausea"
    )


def test_trained_vectors_serve_the_published_methods(cli, write, tmp_path):
    corpus = write("corpus.txt", "".join(f"my medication helps the pain on day {day}\n" for day in range(50)))
    assert "7 words" in cli("train", "--corpus", corpus, "--vectors-output", tmp_path / "v.npz").stderr
    (post,) = cli(
        "normalize", "--method", "kilicoglu", "--vectors", tmp_path / "v.npz", input="my medicaton helps"
    ).posts
    assert post["normalized"] == "my medication helps"


def test_variants_are_misspellings_and_never_other_drugs(cli, write):
    used = {"celebrex": 9, "celebrix": 3, "celabrex": 2, "celexa": 5, "celebrate": 4, "celexaa": 1}
    posts = write(
        "posts.txt", "".join(f"{word} number {number}\n" for word, times in used.items() for number in range(times))
    )
    (out,) = cli("variants", "Celebrex", posts, "--json").posts
    assert [(variant["spelling"], variant["posts"]) for variant in out["variants"]] == [
        ("celebrex", 9),
        ("celebrix", 3),
        ("celabrex", 2),
    ]
    assert "celebrex OR celebrix OR celabrex" in cli("variants", "celebrex", posts).stdout


def test_emerging_words_are_rising_and_nobodys_misspelling(cli, write):
    def posts(word, weeks):
        return [
            {"text": f"{word} {week} {n}", "community": "gist", "created_at": (2600 + week) * WEEK}
            for week in weeks
            for n in range(4)
        ]

    stream = (
        posts("oldtermix", range(20))
        + posts("quorvzemib", (18, 19))
        + posts("quorvzemab", (19,))
        + posts("hedache", (19,))
    )
    (found,) = cli("emerging", write("posts.jsonl", stream), "--json").posts
    assert [(word["community"], word["word"], word["recent_posts"]) for word in found] == [("gist", "quorvzemib", 8)]


def test_variants_has_clipped_names_and_marks_them(cli, write):
    used = {"semaglutide": 5, "sema": 4, "semi": 3, "tirzepatide": 2, "tirz": 2}
    posts = write("posts.txt", "".join(f"on {word} {day}\n" for word, times in used.items() for day in range(times)))
    assert cli("variants", "semaglutide", posts, "--json").posts[0]["variants"] == [
        {"spelling": "semaglutide", "posts": 5, "clipped": False},
        {"spelling": "sema", "posts": 4, "clipped": True},
    ]


def test_undated_posts_are_compared_with_the_background_and_drugs_come_first(cli, write):
    texts = {"the whole skrunkadoo thing": 9, "I take quorvatinib 20mg": 4, "I had to reshelve it": 9, "bounciest": 9}
    posts = write("posts.txt", "".join(f"{text}, day {day}\n" for text, times in texts.items() for day in range(times)))
    (found,) = cli("emerging", posts, "--json").posts
    assert [(one["word"], one["looks_like_drug"]) for one in found] == [("quorvatinib", True), ("skrunkadoo", False)]
    assert found[0]["example"] == "I take quorvatinib 20mg, day 3"
    assert found[1]["p_value"] < found[0]["p_value"] < 0.001


def test_a_drug_on_the_users_list_is_neither_new_nor_a_variant(cli, write):
    used = {"quorvatinib": 20, "quorvatenib": 2, "zelmorafil": 9}
    posts = write("posts.txt", "".join(f"on {word} {day}\n" for word, times in used.items() for day in range(times)))
    own = "--drug-names", write("drugs.txt", "Quorvatenib\nZelmorafil\n")

    def spellings(*options):
        return cli("variants", "quorvatinib", posts, "--json", *options).posts[0]["filter"]

    def new_words(*options):
        return {one["word"] for one in json.loads(cli("emerging", posts, "--json", *options).stdout)}

    assert (spellings(), spellings(*own)) == ("quorvatinib OR quorvatenib", "quorvatinib")
    assert ("zelmorafil" in new_words(), "zelmorafil" in new_words(*own)) == (True, False)


@pytest.mark.parametrize("weeks_late", [8, 52])
@pytest.mark.parametrize("place", [0, 30])
def test_one_wrong_date_hides_nothing_from_emerging(cli, write, weeks_late, place):
    posts = [{"text": f"fine on day {week}", "created_at": (2600 + week) * WEEK} for week in range(24)]
    posts += [{"text": f"day {day} on quorvzemib", "created_at": 2623 * WEEK} for day in range(6)]
    posts.insert(place, {"text": "a stray post", "created_at": (2623 + weeks_late) * WEEK})
    assert [one["word"] for one in cli("emerging", write("posts.jsonl", posts), "--json").posts[0]] == ["quorvzemib"]
