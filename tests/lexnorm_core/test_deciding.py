"""A spelling that was rejected as a mention of a product is not rewritten to that product."""

import pytest

from lexnorm_core import Decision, Normalizer, Options

WATCH = ["Metformin = Glucophage", "Semaglutide = Wegovy", "Tylenol Extra Strength", "Naproxen"]


def rejection(written, product, **more):
    return Decision(written, product, "reject", target="mention", **more)


def normalize(text, *decisions, community=None, watch=WATCH):
    return Normalizer(Options(decisions=decisions, watch=watch)).normalize(text, community)


@pytest.mark.parametrize(
    ("text", "spelling", "product"),
    [
        ("I take Metforman daily", "metforman", "Metformin"),
        ("I take glucophge daily", "glucophge", "metformin"),
        ("I take met formin daily", "met formin", "metformin"),
        ("I take naproxen375mg daily", "naproxen375mg", "naproxen"),
        ("İİİ I take Tylenol  extra strenght", "tylenol extra strenght", "tylenol extra strength"),
    ],
)
def test_a_rejected_spelling_stays_as_written(text, spelling, product):
    usual = normalize(text)
    assert usual.edits
    assert usual.mentions
    decided = normalize(text, rejection(spelling, product))
    assert decided.normalized == text
    assert decided.mentions == ()


def test_the_same_edit_is_still_made_outside_the_spelling():
    decision = rejection("tylenol extra strenght", "tylenol extra strength")
    result = normalize("I lack strenght on tylenol extra strenght", decision)
    assert result.normalized == "I lack strength on tylenol extra strenght"


def test_a_rejection_is_about_one_product_and_one_community():
    assert normalize("on metforman", rejection("metforman", "naproxen")).normalized == "on metformin"
    in_band = rejection("metforman", "metformin", community="band")
    assert normalize("on metforman", in_band, community="band").normalized == "on metforman"
    assert normalize("on metforman", in_band, community="gout").normalized == "on metformin"


def test_a_rejection_holds_without_the_watch_list():
    decisions = rejection("metforman", "metformin"), rejection("glucophge", "metformin", names=("Glucophage",))
    assert normalize("on metforman or glucophge", watch=()).normalized == "on metformin or glucophage"
    assert normalize("on metforman or glucophge", *decisions, watch=()).edits == ()


def test_a_rejection_overrules_an_accepted_edit_but_not_another_replacement():
    no_mention = rejection("metforman", "metformin")
    accepted = Decision("metforman", "metformin", "accept")
    retyped = Decision("metforman", "metformin", "retype", "the foreman")
    assert normalize("on metforman", no_mention, accepted).normalized == "on metforman"
    assert normalize("on metforman", no_mention, retyped).normalized == "on the foreman"


def test_a_rejected_spelling_is_not_suggested():
    assert normalize("week two #WegovvyJourney").suggestions
    assert normalize("week two #WegovvyJourney", rejection("wegovvyjourney", "semaglutide")).suggestions == ()
