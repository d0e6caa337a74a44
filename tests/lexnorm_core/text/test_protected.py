import pytest

from lexnorm_core.text.protected_spans import find_protected
from lexnorm_core.text.redaction import redact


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


def test_redaction_looks_inside_tags():
    assert redact('<a href="https://example.org/jo">@jo</a>') == '<a href="-URL-">-USER-</a>'
