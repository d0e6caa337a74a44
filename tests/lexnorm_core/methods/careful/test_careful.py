"""The careful method, on the real language model."""

import subprocess
import sys

import pytest

from lexnorm_core import LexnormError, Normalizer, Options
from lexnorm_core.lm.masked.files import model_files
from worker.samples import sample_texts

pytestmark = pytest.mark.usefixtures("language_model")


@pytest.fixture(scope="module")
def careful():
    return Normalizer(Options(profile="spelling", method="careful"))


@pytest.mark.parametrize(
    ("text", "typed", "meant"),
    [
        ("The doctor says that my prostrate is enlarged.", "prostrate", "prostate"),
        ("I had a bowl movement this morning.", "bowl", "bowel"),
        ("The pain was so bad that I could barley walk.", "barley", "barely"),
    ],
)
def test_the_sentence_decides(careful, text, typed, meant):
    assert careful.normalize(text).normalized == text.replace(typed, meant)


@pytest.mark.parametrize(
    "text",
    [
        "I put the pills on the table every day.",
        "The hospital's computer systems came back at noon.",
        "I have hypotension, so my blood pressure is far too high.",
        "I take Celexa for the arthritis in my knee.",
        "I would not recommend it, it is great.",
        "I took it to days ago.",
        "It says <mask> and </s> in the leaflet.",
    ],
)
def test_right_words_and_vetoed_ones_are_left(careful, text):
    assert careful.normalize(text).normalized == text


def test_the_size_of_a_batch_changes_no_edit(careful):
    texts = sample_texts()[:60]
    together = careful.normalize_many(texts)
    assert together == list(map(careful.normalize, texts))
    assert any("language_model_lead" in edit.evidence for result in together for edit in result.edits)


def test_the_budget_counts_the_language_models_work(careful, normalizer_for, monkeypatch):
    monkeypatch.setattr("lexnorm_core.pipeline.budget.MAX_WORK", 10_000)
    text = "I take one table a day, and my prostrate is fine. " * 20
    assert normalizer_for("spelling").normalize(text).uncorrected_from is None
    assert 0 < careful.normalize(text).uncorrected_from < len(text)


def test_a_folder_serves_as_well_and_the_fingerprint_covers_it(careful, tmp_path):
    for path in model_files(None)[:3]:
        (tmp_path / path.name).symlink_to(path)
    from_folder = Normalizer(Options(profile="spelling", method="careful", language_model=tmp_path))
    assert from_folder.manifest() == careful.manifest()
    assert model_files(None).checksum in str(careful.manifest())


def test_a_folder_without_the_model_is_named(tmp_path):
    with pytest.raises(LexnormError, match=r"has no config\.json"):
        Normalizer(Options(method="careful", language_model=tmp_path))


def test_without_the_extra_the_error_says_what_to_install():
    script = "import sys; sys.modules['ctranslate2'] = None; from worker.cli.main import main; main()"
    command = [sys.executable, "-c", script, "explain", "--method", "careful", "a hedache"]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert finished.returncode == 1
    assert "[careful]" in finished.stderr


def test_files_are_searched_and_corrected(cli, write):
    posts = write("posts.txt", "Humira is fine. It makes me so week and dizzy that I have to lie down.\nnothing here\n")
    (row,) = cli("find", "--method", "careful", "--watch", write("watch.txt", "Humira\n"), posts).posts
    assert row["normalized"] == "Humira is fine. It makes me so weak and dizzy that I have to lie down."


def test_it_runs_on_kafka(on_kafka):
    on_kafka.start("normalizer", method="careful")
    assert on_kafka.normalized({"text": "I could barley walk"}) == "I could barely walk"
