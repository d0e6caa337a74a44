"""Watch lists as teams keep them."""

import pytest

from lexnorm_core import LexnormError, Normalizer, Options
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.mentions.portfolio import read_portfolio
from lexnorm_core.mentions.related import Link, related_names

ELIQUIS = {"Eliquis": ("Eliquis", "apixaban")}


@pytest.mark.parametrize(
    "content",
    [
        "Eliquis = apixaban\n",
        "Eliquis - apixaban\n",
        "Eliquis\tapixaban\n",
        "Product,Generic,Therapy area\nEliquis,apixaban,Cardiology\n",
        "Code;Brand name;INN\nP-0042;Eliquis;apixaban\n",
        "Portfolio review\n\nProduct,Generic,Company name\nEliquis 5 mg tablets,apixaban,Pfizer\n",
        "Product,Other names\nEliquis,n/a\nEliquis,apixaban\n",
        "Product,Status\nEliquis (apixaban),marketed\n",
        "1042,Eliquis,apixaban\n",
        "Generic,Brand\napixaban,Eliquis\n",
        "sep=;\nProduct;Generic\nEliquis;apixaban\n",
        "Zorblax report,\nExported 5 Jan 2026,\n,\nProduct,Generic\nEliquis,apixaban\n",
        "```csv\nProduct,Generic\nEliquis,apixaban\n```\n",
        "Product,Generic\r\nEliquis,apixaban\r\n".encode("utf-16"),
    ],
    ids=range(14),
)
def test_only_the_names_are_watched(write, content):
    assert read_portfolio(write("watch.csv", content)).watched == ELIQUIS


def test_the_other_columns_are_kept_as_details(write):
    table = "Product,Therapy area,Code\nEliquis,Cardiology,007\nEliquis,Haematology,007\n"
    details = {"Therapy area": "Cardiology; Haematology", "Code": "007"}
    assert read_portfolio(write("watch.csv", table)).details == {"Eliquis": details}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Product,Squad\nEliquis,Heart\nHumira,Joints\n", "unclear whether these columns hold names: 'Squad'"),
        ("Eliquis - cardiology\n", "line 1: 'cardiology' may not be a name"),
        ("Product,Code\nEliquis,1\n,2\n", "line 3: its columns of names are empty"),
        ("# nothing yet\n", "names no product"),
    ],
    ids=range(4),
)
def test_an_unclear_list_is_refused_with_the_cause(write, content, message):
    with pytest.raises(LexnormError, match=message):
        read_portfolio(write("watch.csv", content))


def test_the_library_reads_a_path_and_refuses_its_bare_name(write):
    normalizer = Normalizer(Options(watch=write("watch.txt", "Eliquis = apixaban\n")))
    assert [one.term for one in normalizer.normalize("on apixiban now").mentions] == ["Eliquis"]
    with pytest.raises(LexnormError, match=r"give Path\('watch.txt'\)"):
        Options(watch="watch.txt")


def test_a_brand_leads_to_its_ingredient_and_its_sister_brands():
    related = related_names({"Vyvanse": ("Vyvanse",)}, default_lexicon(), {})
    assert related["lisdexamfetamine"] == [Link("Vyvanse", "ingredient")]
    assert related["elvanse"] == [Link("Vyvanse", "sister brand")]
    assert "adderall" not in related


def test_the_users_own_brands_are_linked_too():
    own = {"velora": "velotrazib hydrochloride", "trazelle": "velotrazib", "duovel": "velotrazib / metformin"}
    assert related_names({"Velora": ("Velora",)}, default_lexicon(), own) == {
        "trazelle": [Link("Velora", "sister brand")],
        "velotrazib": [Link("Velora", "ingredient")],
    }
