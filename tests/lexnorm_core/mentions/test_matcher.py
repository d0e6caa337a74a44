import pytest
from hypothesis import given

from lexnorm_core import LexnormError, Normalizer, Options
from tests.lexnorm_core.test_properties import TEXTS

WATCH = ["Ozempic = semaglutide, Wegovy", "Celebrex", "omeprazole", "Lo Loestrin Fe", "Yasmin", "velotrazib", "Zoloft"]
WATCH += [
    "St. John's wort",
    "Advil Cold and Sinus",
    "Adderall XR",
    "Humira®",
    "citalopram",
    "Concerta",
    "Lyrica",
    "Z-Pak",
]


@pytest.fixture(scope="module")
def watching():
    return Normalizer(Options(watch=WATCH))


def found(normalizer, text):
    result = normalizer.normalize(text)
    assert all(text[one.start : one.end] == one.written for one in result.mentions)
    return [(one.term, one.written) for one in result.mentions if one.confidence >= 0.5]


@pytest.mark.parametrize(
    ("text", "term", "written"),
    [
        ("Started OZEMPIC today", "Ozempic", "OZEMPIC"),
        ("I am on wegovy", "Ozempic", "wegovy"),
        ("Ozempic's side effects", "Ozempic", "Ozempic"),
        ("on ozempick now", "Ozempic", "ozempick"),
        ("on osempik now", "Ozempic", "osempik"),
        ("I take zoflot", "Zoloft", "zoflot"),
        ("I take semaglu weekly", "Ozempic", "semaglu"),
        ("my #ozempicjourney so far", "Ozempic", "ozempicjourney"),
        ("so sick #WegovvyLife", "Ozempic", "WegovvyLife"),
        ("on ozempic1mg now", "Ozempic", "ozempic1mg"),
        ("took 50mgzoloft", "Zoloft", "50mgzoloft"),
        ("took Ozempicand felt sick", "Ozempic", "Ozempicand"),
        ("I take oz empic weekly", "Ozempic", "oz empic"),
        ("on 0zempic now", "Ozempic", "0zempic"),
        ("on 𝐎𝐳𝐞𝐦𝐩𝐢𝐜 now", "Ozempic", "𝐎𝐳𝐞𝐦𝐩𝐢𝐜"),
        ("on o.z.e.m.p.i.c now", "Ozempic", "o.z.e.m.p.i.c"),
        ("Tomo semaglutida desde hace dos meses y tengo muchas náuseas", "Ozempic", "semaglutida"),
        ("I am on lo loestren fe", "Lo Loestrin Fe", "lo loestren fe"),
        ("I am on LoLoestrinFe", "Lo Loestrin Fe", "LoLoestrinFe"),
        ("no list has velotrazub", "velotrazib", "velotrazub"),
        ("I take St. John's wort daily", "St. John's wort", "St. John's wort"),
        ("I take st johns wort daily", "St. John's wort", "st johns wort"),
        ("some Advil Cold & Sinus", "Advil Cold and Sinus", "Advil Cold & Sinus"),
        ("on adderall xr20mg", "Adderall XR", "adderall xr20mg"),
        ("我每天吃Zoloft两次", "Zoloft", "Zoloft"),
        ("Humira를 맞고 있어요", "Humira", "Humira"),
        ("Je prends de l'Humira depuis un an", "Humira", "Humira"),
        ("on \u041dumira now", "Humira", "\u041dumira"),
        ("on Humira² now", "Humira", "Humira"),
        ("on Z O L O F T now", "Zoloft", "Z O L O F T"),
        ("on z-o-l-o-f-t now", "Zoloft", "z-o-l-o-f-t"),
        ("my #ozempikjourney so far", "Ozempic", "ozempikjourney"),
        ("I am on Adderall\r\nXR now", "Adderall XR", "Adderall\r\nXR"),
        ("I am on Adderall&nbsp;XR now", "Adderall XR", "Adderall&nbsp;XR"),
        ("I am on <b>Adderall</b> XR now", "Adderall XR", "Adderall</b> XR"),
        ("I am on ome\xadprazole now", "omeprazole", "ome\xadprazole"),
        ("day two #Adderall_XR", "Adderall XR", "Adderall_XR"),
        ("I got a z-pack today", "Z-Pak", "z-pack"),
        ("I took two Zolofts", "Zoloft", "Zolofts"),
        ("I got a zpak today", "Z-Pak", "zpak"),
    ],
)
def test_a_name_is_found_however_it_is_written(watching, text, term, written):
    assert found(watching, text) == [(term, written)]


@pytest.mark.parametrize(
    "text",
    [
        "I take Celexa",
        "we celebrate today",
        "I take esomeprazole, or esomeprazol",
        "I take esomeprazole40 daily #esomeprazole40mg",
        "I take es citalopram, es-citalopram or 3scitalopram",
        "it took 45min",
        "I take liraglutide",
        "lo and behold",
        "see https://example.org/ozempic",
    ],
)
def test_other_drugs_and_words_are_not(watching, text):
    assert found(watching, text) == []


@pytest.mark.parametrize("text", ["I saw a concert a week ago", "#lyricalgenius"])
def test_a_name_that_ordinary_words_spell_has_a_low_confidence(watching, text):
    assert found(watching, text) == []


def test_a_word_that_is_corrected_to_another_is_no_mention():
    result = Normalizer(Options(watch=["Lasix"])).normalize("the pain is lastin all day")
    assert (result.normalized, result.mentions) == ("the pain is lasting all day", ())


def test_a_watched_name_is_never_rewritten_and_becomes_a_correction():
    normalizer = Normalizer(Options(watch=["Sertralone", "Velotrazib"]))
    assert normalizer.normalize("I take sertralone and velotrazub").normalized == "I take sertralone and velotrazib"


def test_only_a_whole_name_is_exact(watching):
    mentions = watching.normalize("wegovy or wegovvy").mentions
    assert [(one.is_exact, one.confidence == 1) for one in mentions] == [(True, True), (False, False)]


@given(text=TEXTS)
def test_a_name_is_found_beside_any_text(watching, text):
    assert found(watching, f"zoloft and {text}")[0] == ("Zoloft", "zoloft")


def test_a_mapping_is_a_watch_list_too():
    assert found(Normalizer(Options(watch={"Zoloft": ["sertraline"]})), "on sertralene") == [("Zoloft", "sertralene")]


@pytest.mark.parametrize(
    "line", ["= sertraline", "zoloft =", "a = b = c", "123", "zoloft, prozac", "zoloft; prozac", "zoloft (sertraline)"]
)
def test_a_bad_line_is_refused(line):
    with pytest.raises(LexnormError, match="expected 'name'"):
        Options(watch=[line])


@pytest.mark.parametrize(
    ("name", "text"),
    [("Plan B", "I made a plan b4 dinner"), ("Taztia", "I take Cartia")],
)
def test_a_short_form_or_another_real_name_is_no_spelling_of_a_name(name, text):
    assert found(Normalizer(Options(watch=[name])), text) == []


@pytest.mark.parametrize(
    ("name", "word", "as_the_drug", "as_the_word"),
    [
        ("Celebrex", "Celebrate", "My doctor put me on {} 200 mg for my arthritis", "{} with us on Friday"),
        ("Xolair", "solar", "I was prescribed {} for my asthma and hives", "We put {} panels on the roof"),
    ],
)
def test_an_ordinary_word_may_be_a_mention_in_the_place_of_a_drug(name, word, as_the_drug, as_the_word):
    normalizer = Normalizer(Options(watch=[name]))
    (mention,) = normalizer.normalize(as_the_drug.format(word)).mentions
    assert (mention.term, mention.written) == (name, word)
    as_meant = normalizer.normalize(as_the_word.format(word)).mentions
    assert all(one.confidence < min(0.5, mention.confidence) for one in as_meant)


def test_a_medical_term_is_no_mention_of_a_name_that_it_looks_like():
    assert Normalizer(Options(watch=["Bystolic"])).normalize("I take 5 mg for my systolic pressure").mentions == ()
