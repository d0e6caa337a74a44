"""What holds for any text at all."""

import re
from operator import attrgetter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexnorm_core import Normalizer, Options, apply_edits
from lexnorm_core.counts.table import Counts
from lexnorm_core.options import METHODS, PROFILES
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.pipeline.reading import Request
from lexnorm_core.tokens.batch_tokenizer import BatchTokenizer
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.vocab import default_vocab

WORDS = """I the my it's its we're he'd not no never without can't dont didnt didn t wont u ur bc lol idk pls appt doc
hedache nausia Gleevac TERRIBLE alot sooo with out head ache side affects loose weight then tumour mg 10 0.5mg 3months
1,000 5-FU 2 hrs İ é ’ ' . , ! ? - / ( ) * ** # @ &amp; &lt; <b> </b> <br> 🤒 \\ www. .com pain"""
PIECES = st.one_of(st.sampled_from(WORDS.split()), st.text(max_size=3), st.text("aehnost'", max_size=8))
GAPS = st.sampled_from([" ", " ", " ", " ", "", "\n", ". "])
TEXTS = st.one_of(
    st.text(), st.lists(st.tuples(PIECES, GAPS), max_size=14).map(lambda parts: "".join(map("".join, parts)))
)
NEGATIONS = re.compile(r"\b(?:no|not|never|without|cannot)\b|n['’]t\b", re.IGNORECASE)


@pytest.mark.parametrize("profile", PROFILES)
@given(text=TEXTS)
def test_edits_replay_and_a_second_pass_changes_nothing(normalizer_for, profile, text):
    result = normalizer_for(profile).normalize(text)
    assert apply_edits(text, result.edits) == result.normalized
    bounds = [offset for edit in result.edits for offset in (edit.start, edit.end)]
    assert bounds == sorted(bounds)
    assert all(text[edit.start : edit.end] == edit.original != edit.replacement for edit in result.edits)
    assert all(edit.original and 0 <= edit.confidence <= 1 for edit in result.edits)
    assert normalizer_for(profile).normalize(result.normalized).edits == ()


@pytest.fixture(scope="module")
def unmasked():
    """Masks and markup stand for characters that are no part of what the post says."""
    return Normalizer(Options(disable=["mask", "markup"]))


@given(text=TEXTS)
def test_digits_and_negations_survive(unmasked, text):
    normalized = unmasked.normalize(text).normalized
    assert re.findall(r"\d+(?:[.,]\d+)*", normalized) == re.findall(r"\d+(?:[.,]\d+)*", text)
    assert len(NEGATIONS.findall(normalized)) >= len(NEGATIONS.findall(text))


@pytest.fixture(scope="module")
def pipeline():
    return Pipeline(Options(enable=["hashtag"]), Counts())


@given(text=TEXTS)
def test_an_edited_doc_equals_one_read_afresh(pipeline, text):
    fields = attrgetter("text", "prose", "spans", "words", "gaps", "flags", "rows")
    readings = pipeline.reader.read([Request(text)])
    (edited,) = pipeline.run(readings, pipeline.views(readings)).edited
    assert fields(edited.doc) == fields(Doc(apply_edits(text, edited.edits), pipeline.vocab))
    assert fields(readings[0].doc) == fields(Doc(text, pipeline.vocab))


@pytest.fixture(scope="module", params=METHODS)
def with_method(request):
    return Normalizer(Options(method=request.param, enable=["hashtag", "lowercase"]))


@settings(max_examples=100)
@given(text=TEXTS)
def test_no_method_crashes(with_method, text):
    result = with_method.normalize(text)
    assert apply_edits(text, result.edits) == result.normalized


@settings(max_examples=60)
@given(texts=st.lists(TEXTS, min_size=2, max_size=12))
def test_a_batch_gives_each_text_what_it_gets_alone(texts):
    """The two normalizers are new, so neither can answer from what the other has cached."""
    alone = Normalizer()
    assert Normalizer().normalize_many(texts) == [alone.normalize(text) for text in texts]


@given(text=TEXTS)
def test_what_no_edit_touches_maps_to_itself_both_ways(normalizer_for, text):
    result = normalizer_for("medical").normalize(text)
    for at in set(range(len(text))).difference(*(range(edit.start, edit.end) for edit in result.edits)):
        start, end = result.to_normalized(at, at + 1)
        assert (result.normalized[start:end], result.to_original(start, end)) == (text[at], (at, at + 1))


def test_real_posts_are_stable_too(data, fix):
    from rebuild.data.datasets import Datasets

    once = [fix(text) for text in Datasets(data).texts("gold/forum.jsonl")]
    assert [fix(text) for text in once] == once


@pytest.fixture(scope="module")
def tokenizer():
    return BatchTokenizer(default_vocab())


@given(texts=st.lists(TEXTS, max_size=5))
def test_a_batch_is_cut_into_the_same_tokens_as_each_text_alone(tokenizer, texts):
    def fields(doc):
        return (
            doc.prose,
            doc.spans,
            doc.words,
            doc.gaps,
            doc.flags,
            doc.rows,
            list(map(doc.span, range(len(doc.words)))),
        )

    # Only a batch with this much text is cut with arrays.
    texts = [*texts, "it's a headache. " * 300, *texts]
    assert list(map(fields, tokenizer.read([(text, ()) for text in texts]))) == [fields(Doc(text)) for text in texts]
