import subprocess
import sys

import pytest

import lexnorm_core
from lexnorm_core import LexnormError, LimitError, Normalizer, Options
from lexnorm_core.counts.table import Counts
from lexnorm_core.options import KINDS, PROFILES
from lexnorm_core.pipeline.draft import MAX_EDITS
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.pipeline.reading import MAX_CHARACTERS, Request

ONE_OF_EACH = {
    "spelling": ("a bad hedache", "a bad headache"),
    "real_word": ("no side affects at all", "no side effects at all"),
    "split": ("I feel alot better", "I feel a lot better"),
    "merge": ("I can do it with out help", "I can do it without help"),
    "elongation": ("soooo tired", "so tired"),
    "apostrophe": ("I didnt go", "I didn't go"),
    "slang": ("thx all", "thanks all"),
    "markup": ("salt &amp; water", "salt & water"),
    "mask": ("see https://example.org/x", "see -URL-"),
    "spacing": ("it hurt.Then it stopped", "it hurt. Then it stopped"),
    "contraction": ("I can't go", "I cannot go"),
    "variant": ("a small tumour", "a small tumor"),
    "abbreviation": ("my next appt", "my next appointment"),
    "hashtag": ("more #ChronicPain", "more Chronic Pain"),
    "lowercase": ("Took 10 U of Insulin", "took 10 U of insulin"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_can_be_switched_on_and_off_alone(kind):
    text, expected = ONE_OF_EACH[kind]
    others = set(KINDS) - {kind}
    result = Normalizer(Options(enable=[kind], disable=others)).normalize(text)
    assert (result.normalized, {edit.kind for edit in result.edits}) == (expected, {kind})
    assert kind not in {edit.kind for edit in Normalizer(Options(disable=[kind])).normalize(text).edits}


@pytest.mark.parametrize("profile", PROFILES)
def test_a_profile_makes_its_kinds_and_no_others(normalizer_for, profile):
    results = [
        normalizer_for(profile).normalize(text) for kind, (text, _) in ONE_OF_EACH.items() if kind != "abbreviation"
    ]
    assert {edit.kind for result in results for edit in result.edits} == set(PROFILES[profile]) - {"abbreviation"}


def test_edits_that_follow_from_one_another_are_one_edit(normalizer_for):
    (edit,) = normalizer_for("medical").normalize("it dosen't work").edits
    assert (edit.start, edit.end, edit.replacement, edit.kind) == (3, 10, "does not", "spelling")


def test_the_users_own_words_come_first():
    options = Options(
        protected=["Hedache", "side affects", "appt"],
        abbreviations={"MTX": "methotrexate", "s/p": "after"},
        corrections={"sutant": "Sutent", "the the": "the"},
    )
    result = Normalizer(options).normalize("hedache, side affects, appt; mtx and sutant s/p the the nausia")
    assert result.normalized == "hedache, side affects, appt; methotrexate and Sutent after the nausea"


def test_the_users_replacements_are_final():
    normalizer = Normalizer(Options(abbreviations={"gist": "gist tumor"}, corrections={"ha": "hedache"}))
    assert (
        normalizer.normalize("my gist, my gist tumor, my ha").normalized == "my gist tumor, my gist tumor, my hedache"
    )


def test_min_confidence_sets_when_to_abstain():
    (edit,) = Normalizer(Options(min_confidence=0.3)).normalize("it was a bit strnge").edits
    assert (
        Normalizer(Options(min_confidence=min(1, edit.confidence + 1e-4))).normalize("it was a bit strnge").edits == ()
    )


@pytest.mark.parametrize("bad", [{"profile": "x"}, {"method": "x"}, {"enable": ["x"]}, {"min_confidence": 2}])
def test_bad_options_name_the_choices(bad):
    with pytest.raises(LexnormError, match=r"choose from|between 0 and 1"):
        Options(**bad)


def test_limits(normalizer_for):
    normalizer = normalizer_for("medical")
    with pytest.raises(LimitError, match="characters"):
        normalizer.normalize("a" * (MAX_CHARACTERS + 1))
    with pytest.raises(LimitError, match="edits"):
        normalizer.normalize("thx " * (MAX_EDITS + 1))
    assert normalizer.normalize("thx " * 10_000).normalized == "thanks " * 10_000
    assert normalizer.normalize("hedache" * 6).edits == ()


def test_the_public_api_is_explicit_and_needs_no_service():
    names = {
        "Decision",
        "Edit",
        "LexnormError",
        "LimitError",
        "Mention",
        "Normalizer",
        "Suggestion",
        "Options",
        "Result",
        "RollingCounts",
        "Window",
        "apply_edits",
        "normalize",
    }
    assert set(lexnorm_core.__all__) == names
    script = "import sys, lexnorm_core; lexnorm_core.Normalizer().normalize('a hedache'); print(*sys.modules)"
    loaded = set(
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    )
    assert not loaded & {
        "worker",
        "faust",
        "confluent_kafka",
        "prometheus_client",
        "click",
        "drug_named_entity_recognition",
    }


def test_a_close_call_is_read_again_after_an_edit_far_from_it():
    pipeline = Pipeline(Options(profile="spelling"), Counts())
    readings = pipeline.reader.read([Request("I had a hedache all of last week, and now I take prednisolne")])
    (edited,) = pipeline.run(readings, pipeline.views(readings)).edited
    assert [one.span for one in edited.judged] == [(49, 60), (49, 60)]
