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
        "Lamictal Keppra Vimpat Onfi Xcopri",
    ],
)
def test_short_or_badly_spelled_english_is_english(normalizer_for, text):
    assert normalizer_for("medical").normalize(text).language == "en"
