import pytest


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("es", "tengo dolor de cabeza y no puedo dormir"),
        ("fr", "j'ai mal au ventre depuis que je prends ce traitement"),
        ("de", "ich habe seit gestern starke Kopfschmerzen"),
        ("pt", "estou com muita dor nas costas depois do remédio"),
        ("it", "ho la febbre da tre giorni e non riesco a mangiare"),
        ("nl", "ik heb al een week last van mijn maag"),
        ("es", "la medicina me causa nausea y diarrea"),
        ("und", "dawa hii inanipa kizunguzungu kila asubuhi"),
        ("ru", "у меня болит голова после этих таблеток https://example.org"),
        ("ja", "この薬を飲んでから頭が痛いです"),
    ],
)
def test_another_language_passes_through_flagged_and_uncounted(normalizer_for, language, text):
    result = normalizer_for("medical").normalize(text)
    assert (result.normalized, result.language, result.vocabulary) == (text, language, frozenset())


@pytest.mark.parametrize(
    "text",
    [
        "",
        "ok",
        "🤒",
        "\x00\x07",
        "hedache nausia dizyness fatige",
        "pls hlp idk wat 2 do",
        "Zolofft made me DIZZZY on Mondey.",
        "Is tehre a way to preent it?",
        "It coukd be an adjistment perid.",
        "Lamictal Keppra Vimpat Onfi Xcopri",
    ],
)
def test_short_or_badly_spelled_english_is_english(normalizer_for, text):
    assert normalizer_for("medical").normalize(text).language == "en"


@pytest.mark.parametrize(
    "text",
    [
        "tengo artritis",
        "tomo sertralina",
        "mareos y vomitos",
        "douleur abdominale persistante",
        "my aunt said mujhe bukhar aur ulti hai so we went to the clinic",
        "the leaflet only says reacciones adversas graves and nothing more about it",
    ],
)
def test_short_posts_and_stretches_in_other_languages_are_left(fix, text):
    assert fix(text) == text


def test_english_around_a_foreign_stretch_is_still_corrected(fix):
    text = "a bad hedache today, and she kept saying tengo nauseas all night"
    assert fix(text) == text.replace("hedache", "headache")


@pytest.mark.parametrize(
    ("text", "tag", "language"),
    [
        ("diarrea", "es-MX", "es"),
        ("diarrea", "und", "en"),
        ("this gave me a bad hedache and I cannot sleep", "de", "en"),
        ("у мене дуже болить голова після цих ліків", "en", "uk"),
        ("nina maumivu makali sana tangu jana usiku", None, "und"),
    ],
)
def test_the_platforms_tag_settles_what_the_words_do_not(normalizer_for, text, tag, language):
    assert normalizer_for("medical").normalize(text, language=tag).language == language
