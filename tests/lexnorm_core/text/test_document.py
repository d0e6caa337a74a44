import pytest

from lexnorm_core.text.casing import respell
from lexnorm_core.text.document import Document
from lexnorm_core.text.protected import find_protected
from lexnorm_core.text.redaction import redact


def test_offsets_count_code_points():
    document = Document("🤒 İpek’s cafe\u0301, 5mg")
    assert [document.written(at) for at in range(3)] == ["İpek’s", "cafe\u0301", "5mg"]
    assert document.span(2) == (16, 19)


def test_context_sees_sentences_and_numbers():
    assert Document("Fine. Took 20, then slept").context(3, 3) == ("0", ",", "slept", ".")


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("(see https://example.org/a_(b)).", [("https://example.org/a_(b)", "url")]),
        ("at www.example.org, or example.org/x!", [("www.example.org", "url"), ("example.org/x", "url")]),
        ("mail jo.o'neil+x@mail.example.org.", [("jo.o'neil+x@mail.example.org", "email")]),
        (
            "@jen @jo@social.example u/some_one",
            [("@jen", "handle"), ("@jo@social.example", "handle"), ("u/some_one", "handle")],
        ),
        ("#spoonie r/migraine scan.pdf", [("#spoonie", "hashtag"), ("r/migraine", "name"), ("scan.pdf", "name")]),
        ("10 u/day @10pm, #2 and <50 or >39", []),
    ],
)
def test_protected_spans(text, found):
    assert [(text[start:end], kind) for start, end, kind in find_protected(text)[0]] == found


@pytest.mark.parametrize(
    ("original", "replacement", "expected"),
    [
        ("Nausia", "nausea", "Nausea"),
        ("NAUSIA", "nausea", "NAUSEA"),
        ("I'd", "i would", "I would"),
        ("dosen’t", "doesn't", "doesn’t"),
        ("highBP", "high bp", "high BP"),
    ],
)
def test_a_replacement_takes_the_writers_case(original, replacement, expected):
    assert respell(original, replacement) == expected


def test_redaction_looks_inside_tags():
    assert redact('<a href="https://example.org/jo">@jo</a>') == '<a href="-URL-">-USER-</a>'
