import pytest

from lexnorm_core import LexnormError
from worker.files.lists.word_lists import read_replacements, read_words


def test_lists_are_read_as_they_were_meant(write):
    words = write("keep.txt", "hedache, nausia;\xa0side\xa0affects\n“1,25-d”\u200b\n- oding\n•\tnoot\n12. inr\n")
    assert read_words([words]) == {"hedache", "nausia", "side affects", "1,25-d", "oding", "noot", "inr"}
    pairs = write("fix.txt", "mtx\xa0=\xa0methotrexate\nsutant, sutnet\t-> sutent\nn/v,nausea, vomiting\n")
    meant = {"mtx": "methotrexate", "sutant": "sutent", "sutnet": "sutent", "n/v": "nausea, vomiting"}
    assert read_replacements([pairs]) == meant


@pytest.mark.parametrize(
    ("read", "line"),
    [(read_words, "a = b"), (read_replacements, "a = b, c = d"), (read_replacements, "hcq,hydroxychloroquine,drug")],
)
def test_a_line_that_cannot_be_meant_so_is_named(write, read, line):
    with pytest.raises(LexnormError, match="line 2"):
        read([write("list.txt", f"# ours\n{line}\n")])


def test_a_spreadsheets_header_is_no_entry(write):
    assert read_replacements([write("fix.csv", "From,To\nmtx,methotrexate\n")]) == {"mtx": "methotrexate"}
    with pytest.raises(LexnormError, match=r"line 1: .* written first"):
        read_replacements([write("swapped.csv", "Meaning,Abbreviation\nmethotrexate,mtx\n")])
    with pytest.raises(LexnormError, match=r"marked.txt, line 1: .* start with a letter"):
        read_words([write("marked.txt", "**mtx**\n")])
    with pytest.raises(LexnormError, match=r"sites.txt, line 2: .* not with an address"):
        read_words([write("sites.txt", "mtx\ndrugs.com\n")])


def test_the_advice_on_a_lists_encoding_names_no_option_for_posts(write, capsys):
    assert read_words([write("old.txt", "ménière\n".encode("cp1252"))]) == {"ménière"}
    assert "something else, save it as UTF-8." in capsys.readouterr().err
    with pytest.raises(LexnormError, match=r"line 2: .* encoding: save it as UTF-8$"):
        read_words([write("mixed.txt", "ménière\n".encode() + "sjögren\n".encode("cp1252"))])
