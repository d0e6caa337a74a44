"""No word beside an address is lost, and no part of one survives redaction."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexnorm_core.text.redaction import redact

ADDRESSES = [
    "https://t.co/Zq81Lm05Xy",
    "https://example.org",
    "https://www.example.co.uk/a/b-c?d=1&e=2",
    "http://example.org/wiki/Gout_(disease)",
    "www.example.com/page.html",
    "example.org/2026/notes",
    "pic.twitter.com/Zq81Lm05Xy",
    "sam.lee@example.org",
    "sam_lee@mail.example.com.au",
]
WORDS = st.sampled_from(["no", "No", "not", "never", "Never", "NOT", "hives", "Lithium", "It", "so", "20mg"])
BEFORE = st.sampled_from([" ", "\n", ",", ":", ";", "—", "…", "...", "(", "[", '"', "“", "!", "?", "😭", "。", "\\n"])
AFTER = st.sampled_from(
    [" ", "\n", ",", ";", "—", "–", "…", "...", "--", ")", '"', "”", "!", "?", "😭", "。", "\\n", "|"]
)


@given(before=WORDS, left=BEFORE, address=st.sampled_from(ADDRESSES), right=AFTER, after=WORDS)
def test_no_word_beside_an_address_is_lost(fix, before, left, address, right, after):
    text = f"well {before}{left}{address}{right}{after} today"
    for changed in (fix(text), redact(text)):
        assert changed.startswith(f"well {before}"), changed
        assert changed.endswith(f"{after} today"), changed
    assert not re.search("example|Zq81|sam", redact(text))


@given(address=st.sampled_from(ADDRESSES), word=st.sampled_from(["No", "no", "not", "It", "Never", "Lithium"]))
def test_nor_is_a_sentence_that_follows_with_no_space(fix, address, word):
    for changed in (fix(f"see {address}.{word} relief"), redact(f"see {address}.{word} relief")):
        assert re.fullmatch(rf"see -(URL|EMAIL)-\. ?{word} relief", changed), changed


@pytest.mark.parametrize(
    "text",
    [
        "I take 2@night.It works",
        "went back to 75mg@noon.so far fine",
        "my notes are at clinic.care/nausia-log now",
        "it gave me hives.co/worker noticed",
        "I track it in migrane.app daily",
    ],
)
def test_what_may_be_words_is_not_masked_and_what_may_be_a_link_is_not_respelled(fix, text):
    assert fix(text).replace(". ", ".") == text


def test_a_link_that_the_platform_marks_is_one_whatever_it_looks_like(normalizer_for):
    result = normalizer_for("medical").normalize("a hedache, see my.site/hedache... too", links=["my.site/hedache..."])
    assert result.normalized == "a headache, see -URL- too"


@pytest.mark.parametrize(
    ("text", "redacted"),
    [
        (r"ask u/sam\_lee\_9 or @sam\_lee", "ask -USER- or -USER-"),
        (r"sam\_lee@example.org, sam**@**example.org", "-EMAIL-, -EMAIL-"),
        ("sam [at] example [dot] org, sam at gmail dot com", "-EMAIL-, -EMAIL-"),
        ("hedache: sam&#x40;example.org or sam@posteo.it", "hedache: -EMAIL- or -EMAIL-"),
        ("t.me/sam_lee, https://example.org/sam.lee", "-URL-, -URL-"),
        ("(202) 555-0199, 202.555.0187, +44 20 7946 0018", "-PHONE-, -PHONE-, -PHONE-"),
        ("_sam@example.org_, __u/sam_lee__, _202-555-0199_", "_-EMAIL-_, __-USER-__, _-PHONE-_"),
        ("sam%40example.org, sam_at_example.org, sam@gmail,com", "-EMAIL-, -EMAIL-, -EMAIL-"),
        (
            "ring 202-555-0199 u will see, or 202-555-0187 or 2025550142",
            "ring -PHONE- u will see, or -PHONE- or -PHONE-",
        ),
        ("2025550187 is my mobile, t.me/+Qr5tUv", "-PHONE- is my mobile, -URL-"),
        ("https://example.org/a.pdf-still sore, https://example.org/b-not good", "-URL--still sore, -URL--not good"),
        ("thanks@sam, so true@sam_lee, agreed@SamLee", "thanks-USER-, so true-USER-, agreed-USER-"),
        ("thanks/u/samlee and cheers/u/sam-lee", "thanks-USER- and cheers-USER-"),
        ("she is facebook.com/Sam.Lee now, https://www.instagram.com/Sam.Lee", "she is -URL- now, -URL-"),
        ("facebook.com/SamLee.Never again, facebook.com/SamLee.She knows", "-URL-.Never again, -URL-.She knows"),
        ("ring 202-555-0199/202-555-0187 or 202-555-0142x12", "ring -PHONE-/-PHONE- or -PHONE-x12"),
        ("whatsapp+442079460018now, 202 - 555 - 0199", "whatsapp-PHONE-now, -PHONE-"),
        ("try 202/555-0199, or 202‑555‑0187. Else dm me 2025550142", "try -PHONE-, or -PHONE-. Else dm me -PHONE-"),
        ("for my levels call 202 555 0199", "for my levels call -PHONE-"),
        ("sam@ gmail.com, sam @yahoo.com, sam@example .com, sam@aol. com", "-EMAIL-, -EMAIL-, -EMAIL-, -EMAIL-"),
        ("samlee.wordpress.com or drugs.com", "-URL- or drugs.com"),
        ("https://example.org/faq.25mg is the most", "-URL-.25mg is the most"),
        ("helpline 202-555-0199 - 24/7, or 202-555-0187 - 9am on", "helpline -PHONE- - 24/7, or -PHONE- - 9am on"),
        ("count on me, 202-555-0199", "count on me, -PHONE-"),
        ("ring for dates: (202) 555-0199, tel 06 11 2019 37", "ring for dates: -PHONE-, tel -PHONE-"),
        ("@best.of.sam, @peak-sam, dev.to/samlee", "-USER-, -USER-, -URL-"),
        ("instagram.com/sam.Stopped it, facebook.com/Sam.Dont go", "-URL-.Stopped it, -URL-.Dont go"),
        ("ring 07700 900123 or text me on 2025550187", "ring -PHONE- or text me on -PHONE-"),
    ],
)
def test_redaction_sees_through_disguises(text, redacted):
    assert redact(text) == redacted


@pytest.mark.parametrize(
    "text",
    [
        "call it 500-1000 mg, then 250 500 1000",
        "my levels were 120-1400 on 2026-01-05, in 2019-2023",
        "tapered 40 30 20 10 5 2.5 over 12.5-25.0 days",
        "platelets 150 000 at 10:30, bp 120/80, 50000 iu",
        "aspirin@lunch.No pain, 5mg @bedtime, NDC 0071-0155-23",
        "pain@injection site, sick@week2, numb@L5, sore@Walgreens, 5 u/kg, will ask@work",
        "white cell count was 5400000, and they rang: viral load number 2300000",
        "it went 140 380 1210, betas 212-480-1310",
        "morphine at 0600 1200 1800, or 0730-1330-1930",
        "cycles began 02.05 01.06 03.07, scan on 07 04 2025 0915",
        "it went 240 - 318 - 1022, sugar@around150, 3 shots/u/week",
        "120 @rest, insulin @meals",
        "quit Zoloft.no/little change, sore.in/near the hip, scan@hospital.No word yet",
        "look at example.com, I take 2 @ night",
    ],
)
def test_redaction_leaves_doses_dates_and_results(text):
    assert redact(text) == text
