"""Which posts may be used for what. A community is never divided, so that the test ones are strangers."""

import hashlib
from typing import Literal

#: "background" feeds every model. "tuning" is labelled for the ranker, which sees it through models that lack it.
#: "test" is for measuring alone.
Part = Literal["background", "tuning", "test"]

_TEST = frozenset(
    """acne adhd askcardiology askdrugs ausjdocs celiac floxies hypertension lowdosenaltrexone nursing pcos pots
    pregnant schizophrenia stopsmoking thyroidhealth tmj xxketo
    beyondblue/anxiety beyondblue/ptsd-and-trauma healthcaremagic
    twitter/celiac twitter/covid-vaccine twitter/depression""".split()  # noqa: SIM905
)
_TUNING = frozenset(
    """askdocs asktransgender beyondthebump bipolar breastcancer cardiology cfs drugnerds dysautonomia
    electronic_cigarette eyetriage longcovid loseit mdma medicine pharmacy pmdd reddit/birth-control-mixed
    skincareaddiction supplements
    beyondblue/depression beyondblue/grief-and-loss beyondblue/treatments-health-professionals
    twitter/vaccine-concerns""".split()  # noqa: SIM905
)
# Drug reviews have no communities, so they are divided by id.
_TEST_SHARE = 0.1
_TUNING_SHARE = 0.25


def part_of(post_id: str, community: str | None) -> Part:
    if community is None:
        draw = lot(post_id)
        return "test" if draw < _TEST_SHARE else "tuning" if draw < _TEST_SHARE + _TUNING_SHARE else "background"
    name = community.lower().removeprefix("r/")
    return "test" if name in _TEST else "tuning" if name in _TUNING else "background"


def source_of(community: str | None) -> str:
    if community is None:
        return "reviews"
    if community.startswith("twitter/"):
        return "tweets"
    return "forums" if community.startswith(("beyondblue/", "healthcaremagic")) else "reddit"


def lot(name: str) -> float:
    """Returns a number from 0 to 1 that looks random, and is always the same for a name."""
    return int.from_bytes(hashlib.blake2b(name.encode(), digest_size=4).digest()) / 2**32
