"""Finds phone numbers. A run of doses has the same digits and dashes, so a number must show what it is.

It shows that by a "+", by its shape, or by a cue: a word such as "call" beside it.
"""

import re
from collections.abc import Iterator

from lexnorm_core.text.spans import Span

# Runs of digits

_find_runs = re.compile(
    r"""
    # Where a number may start:
    (?: (?<![\w.,/+-])                          # clear of any word or other number
      | (?<=[a-z])(?=\+)                        # "whatsapp+44"
      | (?<=\d{3}/)                             # after another phone number
      | (?:(?<=[a-z]{2})|(?<=[a-z]{2}[.,]))     # glued to a word, if it has the American shape
        (?=\(?\d{3}[ .)-]{1,2}\d{3}[ .-]\d{4}(?![.-]?\d))
      | (?<=(?i:tel|fax|mob)\.)                 # glued to a cue
      | (?<=(?i:cell|call|text|hone))
      | (?<=(?i:tel|fax))
    )
    (?:\+[ ]?|\()?
    (?:\d{3}/(?=\d{3}-\d{4}))?                  # the area code of "202/555-0199"
    (?: \d{3}[ ]-[ ]\d{3}[ ]-[ ]\d{4}           # "202 - 555 - 0199"
      | \d (?: (?:[ .‐‑‒–-] | \)[ ]?-? | [ ]?\()? \d ){6,16}+   # 7 to 17 digits, with gaps and brackets
    )
    (?![\d%]|[.,]\d)                            # not part of a longer number, or a percentage
    """,
    re.VERBOSE,
).finditer
_find_groups = re.compile(r"\d+").findall
# Unusual spaces and full-width characters. Each becomes one plain character, so the offsets hold.
_TO_PLAIN = str.maketrans("\xa0\u2007\u2009\u202f\u3000０１２３４５６７８９（）－＋", "     0123456789()-+")

# What stands before a run

# In characters. This holds the longest cue and the few words that may follow it.
_CUE_REACH = 40
# Of a word for a phone and a word for a result, the later one says what the number is.
_find_cues = re.compile(
    r"""
    \b(?: (?P<result>(?:counts?|load|levels?|platelets|hcg|betas?|titers?|titres?|dates)(?:[ ]numbers?)?)
        | call|calls|ring|phone|ph|tel|telephone|text|txt|sms|cell|mobile|mob|fax|dial|contact
        | whatsapp|telegram|viber|hotline|helpline|reach|number|hmu
        | (?:pm|dm|msg|message)[ ]me | my[ ]no
    )\b
    (?=[^\d\n]{0,25}$)      # a few words may follow, but no other number
    | [📞📱☎📲](?=\W{0,4}$)
    """,
    re.IGNORECASE | re.VERBOSE,
).finditer
_leads_to_a_value = re.compile(r"(?: (?:is|are|was|were))?:? ").fullmatch
# The codes of products, batches and papers.
_names_a_code = re.compile(
    r"\b(?:ndc|din|lot|batch|pmid|isbn)\b[^\w\n]{0,3}(?:(?:number|no|code)\W{0,3})?$", re.IGNORECASE
).search

# What stands after it

# An extension or a second number may touch it. Any other letter makes it a code or an amount.
_goes_on = re.compile(r"(?!(?:x|ext\.?) ?\d)\w|/(?![(+]|\d{3})", re.IGNORECASE).match
_is_measured = re.compile(
    r"""
    [ugl]\b     # a unit of one letter must touch the number, since "u" is also "you"
    | [ ]?(?:[mkµunp]g|mcg|ml|dl|cc|iu|units?|mmol|meq|k?cal|calories|steps|bpm|lbs?|(?:milli|micro)?grams?|mgs)\b
    """,
    re.IGNORECASE | re.VERBOSE,
).match
_is_counted = re.compile(r" (?:(?:minute|min|hour|day|week|month|year|time|pill|tablet|dose)s?\b|[ap]m\b)").match
_is_named_after = re.compile(r" (?:is )?(?:my|her|his|their) (?:cell|mobile|phone|number)\b", re.IGNORECASE).match

# Its own shape

_find_last_count = re.compile(r"(?<=\d{3}) \d\d?$").search
_YEAR = r"(?:19|20)\d\d"
_is_date = re.compile(
    rf"""
    (?: {_YEAR}-\d{{6}}-\d\d                    # the number of a European trial, which begins with a year
      | \d{{4}}[.-]\d\d?[.-]\d\d?               # "2026-01-05"
      | \d\d?[.-]\d\d?[.-]\d{{4}}               # "5.1.2026"
      | {_YEAR}[ ]?[–-][ ]?{_YEAR}              # "2019-2023"
      | [0-3]\d\.[0-3]\d[ ][0-3]\d\.[0-3]\d     # "02.05 01.06"
    )\b
    """,
    re.VERBOSE,
).match
_may_be_a_date = re.compile(rf"[0-3]?\d [0-3]?\d {_YEAR}\b").match
_is_clock_time = re.compile(r"(?:[01]\d|2[0-4])(?:00|15|30|45)").fullmatch
# A number with no country code is looked up in these countries, where most English posts come from.
_REGIONS = ("US", "GB", "AU", "IN")
# Doses are round: "250 500 1000" are all multiples of this.
_DOSE_STEP = 25
# The lengths of the groups in "555-0199" and "202-555-0199".
_LOCAL_SHAPE = [3, 4]
_AMERICAN_SHAPE = [3, 3, 4]
# A date has eight digits at most.
_MAX_DATE_DIGITS = 8
# A shorter run with no gaps and no cue is as likely a code.
_MIN_UNBROKEN_DIGITS = 10
# Lists of doses and results seldom have a longer number.
_MAX_DOSE_DIGITS = 3


def find_phones(text: str) -> Iterator[Span]:
    if not text.isascii():
        text = text.translate(_TO_PLAIN)
    last_end = None
    for run in _find_runs(text):
        follows_a_phone = last_end is not None and run.start() - last_end <= len(" and ")
        if phone := _phone_in(text, run, follows_a_phone):
            last_end = phone.end
            yield phone


def _phone_in(text: str, run: re.Match[str], follows_a_phone: bool) -> Span | None:
    """Returns the phone number that a run of digits is, or begins with."""
    written = run[0]
    start, end = run.span()
    before = text[max(0, start - _CUE_REACH) : start]
    cues = list(_find_cues(before))
    is_named_before = bool(cues) and not cues[-1]["result"]
    has_cue = is_named_before or follows_a_phone or bool(_is_named_after(text, end))

    is_result = not has_cue and len(cues) == 1 and _leads_to_a_value(before, cues[0].end())
    is_international = written.startswith("+")
    if not is_international and (is_result or _goes_on(text, end)):
        return None

    # In "call 202-555-0199 24 hours a day", the last digits are an amount that follows the number.
    last_count = _find_last_count(written)
    is_amount = _is_counted(text, end) or _is_measured(text, end)
    if has_cue and last_count and is_amount and _is_phone(written[: last_count.start()], has_cue):
        return Span(start, start + last_count.start(), "phone")

    if _is_measured(text, end) or _is_date(written) or _names_a_code(before):
        return None
    return Span(start, end, "phone") if _is_phone(written, has_cue) else None


def _is_phone(written: str, has_cue: bool) -> bool:
    from phonenumbers import is_possible_number_string

    if not any(is_possible_number_string(written, region) for region in _REGIONS):
        return False
    if written.startswith("+"):
        return True

    groups = _find_groups(written)
    may_be_times = all(map(_is_clock_time, groups)) or _may_be_a_date(written)
    may_be_a_range = " - " in written
    if not has_cue and (may_be_times or may_be_a_range):
        return False

    # No dose is written with a zero in front.
    lengths = list(map(len, groups))
    is_no_date = sum(lengths) > _MAX_DATE_DIGITS or lengths == _LOCAL_SHAPE
    if is_no_date and any(map(_has_leading_zero, groups)):
        return has_cue or len(groups) > 1 or sum(lengths) >= _MIN_UNBROKEN_DIGITS

    last_groups = groups[-len(_AMERICAN_SHAPE) :]
    if len(groups) > 1 and all(int(group) % _DOSE_STEP == 0 for group in last_groups):
        return False
    if has_cue:
        return max(lengths) > _MAX_DOSE_DIGITS

    # Results are listed with spaces too. No American area code or exchange begins with 1.
    has_only_spaces = written.replace(" ", "").isdigit()
    if has_only_spaces and any(group.startswith("1") for group in last_groups[:-1]):
        return False
    return list(map(len, last_groups)) == _AMERICAN_SHAPE


def _has_leading_zero(group: str) -> bool:
    """The "000" of "150 000" does not count."""
    return group.startswith("0") and int(group) > 0
