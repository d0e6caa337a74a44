"""Finds phone numbers. A run of doses has the same digits and dashes, so a number must show what it is."""

import re
from collections.abc import Iterator

from lexnorm_core.text.links import Span

_DASHES = "‐‑‒–-"
_START = r"(?:(?<![\w.,/+-])|(?<=[a-z])(?=\+)|(?<=\d{3}/)"
_START += r"|(?:(?<=[a-z]{2})|(?<=[a-z]{2}[.,]))(?=\(?\d{3}[ .)-]{1,2}\d{3}[ .-]\d{4}(?![.-]?\d))"
_START += (
    r"|(?<=(?i:tel|fax|mob)\.)|(?<=(?i:cell|call|text|hone))|(?<=(?i:tel|fax)))(?:\+ ?|\()?(?:\d{3}/(?=\d{3}-\d{4}))?"
)
_BETWEEN_DIGITS = rf"(?:[ .{_DASHES}]|\) ?-?| ?\()"
_WIDELY_SPACED = r"\d{3} - \d{3} - \d{4}"
_find_runs = re.compile(rf"{_START}(?:{_WIDELY_SPACED}|\d(?:{_BETWEEN_DIGITS}?\d){{6,16}}+)(?![\d%]|[.,]\d)").finditer
# An extension or a second number may touch it. Any other letter makes it a code or an amount.
_goes_on = re.compile(r"(?!(?:x|ext\.?) ?\d)\w|/(?![(+]|\d{3})", re.IGNORECASE).match
_find_groups = re.compile(r"\d+").findall
# Of a word for a phone and a word for a result, the later one says what the number is.
_find_cues = re.compile(
    r"\b(?:(?P<result>(?:counts?|load|levels?|platelets|hcg|betas?|titers?|titres?|dates)(?: numbers?)?)"
    r"|call|calls|ring|phone|ph|tel|telephone|text|txt|sms|cell|mobile|mob|fax|dial|contact|whatsapp|telegram|viber"
    r"|hotline|helpline|reach|number|hmu|(?:pm|dm|msg|message) me|my no)\b(?=[^\d\n]{0,25}$)|[📞📱☎📲](?=\W{0,4}$)",
    re.IGNORECASE,
).finditer
_leads_to_a_value = re.compile(r"(?: (?:is|are|was|were))?:? ").fullmatch
_is_measured = re.compile(
    r"[ugl]\b| ?(?:[mkµunp]g|mcg|ml|dl|cc|iu|units?|mmol|meq|k?cal|calories|steps|bpm|lbs?|"
    r"(?:milli|micro)?grams?|mgs)\b",
    re.IGNORECASE,
).match
_ends_in_a_count = re.compile(r"(?<=\d{3}) \d\d?$").search
_is_counted = re.compile(r" (?:(?:minute|min|hour|day|week|month|year|time|pill|tablet|dose)s?\b|[ap]m\b)").match
_is_named_after = re.compile(r" (?:is )?(?:my|her|his|their) (?:cell|mobile|phone|number)\b", re.IGNORECASE).match
_is_a_code = re.compile(r"\b(?:ndc|din|lot|batch|pmid|isbn)\b[^\w\n]{0,3}(?:(?:number|no|code)\W{0,3})?$", re.I).search
_YEAR = r"(?:19|20)\d\d"
_is_date = re.compile(
    # The number of a European trial also begins with a year.
    rf"(?:{_YEAR}-\d{{6}}-\d\d|\d{{4}}[.-]\d\d?[.-]\d\d?|\d\d?[.-]\d\d?[.-]\d{{4}}|{_YEAR} ?[–-] ?{_YEAR}"
    r"|[0-3]\d\.[0-3]\d [0-3]\d\.[0-3]\d)\b"
).match
_may_be_a_date = re.compile(rf"[0-3]?\d [0-3]?\d {_YEAR}\b").match
_is_clock_time = re.compile(r"(?:[01]\d|2[0-4])(?:00|15|30|45)").fullmatch
_PLAIN = str.maketrans("\xa0\u2007\u2009\u202f\u3000０１２３４５６７８９（）－＋", "     0123456789()-+")
_CUE_REACH = 40
# Where national numbers are looked up.
_REGIONS = ("US", "GB", "AU", "IN")
_DOSE_STEP = 25


def find_phones(text: str) -> Iterator[Span]:
    # One number is a cue for the next.
    last_end = -_CUE_REACH
    text = text if text.isascii() else text.translate(_PLAIN)
    for run in _find_runs(text):
        before = text[max(0, run.start() - _CUE_REACH) : run.start()]
        is_international = run[0][0] == "+"
        cues = list(_find_cues(before))
        has_cue = bool(cues and not cues[-1]["result"]) or run.start() - last_end <= len(" and ")
        has_cue |= bool(_is_named_after(text, run.end()))
        is_result = not has_cue and len(cues) == 1 and _leads_to_a_value(before, cues[0].end())
        if not is_international and (is_result or _goes_on(text, run.end())):
            continue
        count = _ends_in_a_count(run[0])
        is_amount = _is_counted(text, run.end()) or _is_measured(text, run.end())
        if count and is_amount and _is_phone(run[0][: count.start()], has_cue) and has_cue:
            # The last digits are an amount that follows the number.
            last_end = run.start() + count.start()
            yield Span(run.start(), last_end, "phone")
        elif not (_is_measured(text, run.end()) or _is_date(run[0]) or _is_a_code(before)) and _is_phone(
            run[0], has_cue
        ):
            last_end = run.end()
            yield Span(*run.span(), "phone")


def _is_phone(written: str, has_cue: bool) -> bool:
    from phonenumbers import is_possible_number_string

    groups = _find_groups(written)
    if not any(is_possible_number_string(written, region) for region in _REGIONS):
        return False
    if written[0] == "+":
        return True
    if not has_cue and (all(map(_is_clock_time, groups)) or _may_be_a_date(written) or " - " in written):
        return False
    lengths = list(map(len, groups))
    is_local = lengths == [3, 4]
    # No dose is written with a zero in front.
    if any(len(group) > 1 and group[0] == "0" and int(group) for group in groups) and (sum(lengths) > 8 or is_local):
        return len(groups) > 1 or has_cue or sum(lengths) > 9
    if len(groups) > 1 and all(int(group) % _DOSE_STEP == 0 for group in groups[-3:]):
        return False
    if has_cue:
        return max(lengths) > 3
    # Results are listed with spaces too. No American area code or exchange begins with 1.
    is_a_series = written.replace(" ", "").isdigit() and any(group[0] == "1" for group in groups[-3:-1])
    return lengths[-3:] == [3, 3, 4] and not is_a_series
