from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.token_batch import TokenBatch


def test_offsets_count_code_points():
    doc = Doc("🤒 İpek’s cafe\u0301, 5mg")
    assert [doc.written(at) for at in range(3)] == ["İpek’s", "cafe\u0301", "5mg"]
    assert doc.span(2) == (16, 19)


def test_context_sees_sentences_and_numbers():
    assert Doc("Fine. Took 20, then slept").context(3, 3, 2) == ["0", ",", "slept", "."]


def test_an_edit_replaces_only_its_own_tokens():
    doc = Doc("I didn't go, see www.example.org")
    doc.track_changes()
    doc.apply([doc.edit(1, 1, "did not", "contraction", 1.0, {})])
    assert (doc.text, doc.words) == ("I did not go, see www.example.org", ["i", "did", "not", "go", "see"])
    assert doc.changed_positions() == [1, 2]
    assert [doc.text[start:end] for start, end, _ in doc.spans] == ["www.example.org"]


def test_no_context_in_a_batch_reaches_into_another_post():
    batch = TokenBatch([Doc("my head"), Doc("it hurts, badly")])
    words = default_lexicon().words
    tokens = batch.is_word.nonzero()[0]
    assert [place[:2] for place in batch.places(tokens)] == [(0, 0), (0, 1), (1, 0), (1, 1), (1, 2)]
    assert " ".join(words[at] for at in batch.contexts(tokens[2:3])[0]) == ". . . . . hurts , badly . ."
