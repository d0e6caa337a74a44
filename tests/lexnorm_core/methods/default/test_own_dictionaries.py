"""The user's own drugs and terms. All the names here are invented."""

from lexnorm_core import Normalizer, Options


def fix(text, **options):
    return Normalizer(Options(**options)).normalize(text).normalized


def test_their_words_are_protected_from_corrections_and_from_rules():
    text = "I take sertralone and tumourex, and thx for the hedache"
    assert fix(text) == "I take sertraline and tumourex, and thanks for the headache"
    assert fix(text, drug_names=["Sertralone Extra Strength"], terms=["thx", "hedache"]) == text


def test_they_become_corrections():
    text = "I take quorvatinub every day for my zelmoplasya"
    assert fix(text) == text
    fixed = fix(text, drug_names=["Quorvatinib 20 MG Oral Tablet"], terms=["zelmoplasia"])
    assert fixed == "I take quorvatinib every day for my zelmoplasia"


def test_they_rival_each_other_and_the_built_in_drugs():
    assert "quorvatinub" in fix("I take quorvatinub every day", drug_names=["quorvatinib", "quorvatinab"])
    assert "sertraline" in fix("I take sertralane every day")
    assert "sertralane" in fix("I take sertralane every day", drug_names=["sertralone"])


def test_the_ordinary_words_of_a_long_name_stay_ordinary():
    names = ["Night Time Side Affects Relief w Zorbex 12 hr"]
    assert fix("no side affects, tea w my meal", drug_names=names) == "no side effects, tea with my meal"


def test_one_normalizers_words_do_not_reach_another():
    Normalizer(Options(drug_names=["sertralone"]))
    assert fix("I take sertralone daily") == "I take sertraline daily"


def test_one_string_is_one_entry():
    assert fix("my hedache and nausia", terms="hedache", protected="nausia") == "my hedache and nausia"
