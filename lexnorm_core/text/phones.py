"""Finds phone numbers. A run of doses has the same digits and dashes, so a number must show what it is."""

import re
from collections.abc import Iterator

from lexnorm_core.text.links import Span

_find_runs = re.compile(r"(?<![\w.,/+-])(?:\+ ?|\()?\d(?:(?:[ .–-]|\) ?-?| ?\()?\d){6,16}+(?![\w/%]|[.,]\d)").finditer
_find_groups = re.compile(r"\d+").findall
_has_cue = re.compile(
    r"\b(?:call|calls|ring|phone|ph|tel|telephone|text|txt|sms|cell|mobile|mob|fax|dial|contact|whatsapp|hotline"
    r"|helpline|reach|number)\b[^\d\n]{0,25}$",
    re.IGNORECASE,
).search
_is_measured = re.compile(
    r"[ugl]\b| ?(?:[mkµunp]g|mcg|ml|dl|cc|iu|units?|mmol|meq|k?cal|calories|steps|bpm|lbs?|"
    r"(?:milli|micro)?grams?|mgs)\b",
    re.IGNORECASE,
).match
_is_named_after = re.compile(r" (?:is )?(?:my|her|his|their) (?:cell|mobile|phone|number)\b", re.IGNORECASE).match
_is_a_code = re.compile(r"\b(?:ndc|din|lot|batch|pmid|isbn)\b[^\w\n]{0,3}(?:(?:number|no|code)\W{0,3})?$", re.I).search
_is_date = re.compile(r"(?:\d{4}[.-]\d\d?[.-]\d\d?|\d\d?[.-]\d\d?[.-]\d{4}|(?:19|20)\d\d ?[–-] ?(?:19|20)\d\d)\b").match
_CUE_REACH = 40
# Where national numbers are looked up.
_REGIONS = ("US", "GB", "AU", "IN")
_DOSE_STEP = 25


def find_phones(text: str) -> Iterator[Span]:
    # One number is a cue for the next.
    last_end = -_CUE_REACH
    for run in _find_runs(text):
        before = text[max(0, run.start() - _CUE_REACH) : run.start()]
        has_cue = bool(_has_cue(before) or _is_named_after(text, run.end())) or run.start() - last_end <= len(" and ")
        if not (_is_measured(text, run.end()) or _is_date(run[0]) or _is_a_code(before)) and _is_phone(run[0], has_cue):
            last_end = run.end()
            yield Span(*run.span(), "phone")


def _is_phone(written: str, has_cue: bool) -> bool:
    from phonenumbers import is_possible_number_string

    groups = _find_groups(written)
    if not any(is_possible_number_string(written, region) for region in _REGIONS):
        return False
    if written[0] == "+":
        return True
    lengths = list(map(len, groups))
    is_local = lengths == [3, 4]
    # No dose is written with a zero in front.
    if any(len(group) > 1 and group[0] == "0" and int(group) for group in groups) and (sum(lengths) > 8 or is_local):
        return len(groups) > 1 or has_cue or sum(lengths) > 9
    if len(groups) > 1 and all(int(group) % _DOSE_STEP == 0 for group in groups[-3:]):
        return False
    return lengths[-3:] == [3, 3, 4] or (has_cue and max(lengths) > 3)
