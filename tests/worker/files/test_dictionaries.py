import pytest

from lexnorm_core import LexnormError
from worker.files.lists.dictionaries import read_names


def rrf(kind, name, language="ENG"):
    return f"161|{language}||||||12|161|161||RXNORM|{kind}|161|{name}||N|4096|\n"


RXNORM = rrf("IN", "quorvatinib") + rrf("BN", "Zorbex") + rrf("DF", "Oral Wafer") + rrf("IN", "quorvatiniba", "SPA")
FILES = {
    "list.txt": "# ours\nquorvatinib\n\nZorbex  # the brand\n",
    "one-line.txt": 'quorvatinib, "Zorbex"\n',
    "RXNCONSO.RRF": RXNORM,
    "ndc.txt": "PROPRIETARYNAME\tLABELERNAME\tSUBSTANCENAME\r\nZorbex\tAcme\tquorvatinib\r\nibuprophen\tAcme\t\r\n",
    "orange-book.txt": 'Ingredient~DF;Route~Trade_Name~Applicant\nquorvatinib; Zorbex~TABLET;ORAL~Zorbex~"ACME\n',
    "drugs-at-fda.txt": "ApplNo\tForm\tDrugName\tActiveIngredient\n1\tTABLET\tZorbex\tquorvatinib\n",
    "purple-book.csv": 'Report,,\n,,\nApplicant,Proprietary Name,Proper Name\n"Acme, Inc.",Zorbex,quorvatinib\n',
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_names_alone(write, name):
    assert read_names([write(name, FILES[name])], drugs=True) == {"quorvatinib", "Zorbex"}


def test_terms_take_every_english_name_of_an_rrf_file(write):
    assert read_names([write("a.rrf", RXNORM)], drugs=False) == {"quorvatinib", "Zorbex", "Oral Wafer"}


@pytest.mark.parametrize(
    ("content", "message"),
    [("# nothing\n", "holds no names"), (RXNORM + "161|ENG|cut", "line 5"), ("quorvatinib~TABLET~Zorbex\n", "header")],
)
def test_a_file_that_cannot_be_read_as_meant_is_refused(write, content, message):
    with pytest.raises(LexnormError, match=message):
        read_names([write("names.txt", content)], drugs=True)


def test_the_options(cli, write):
    files = "--drug-names", write("RXNCONSO.RRF", RXNORM), "--terms", write("terms.txt", "hedache\n")
    (post,) = cli("normalize", *files, input="I take quorvatinub every day for my hedache").posts
    assert post["normalized"] == "I take quorvatinib every day for my hedache"
