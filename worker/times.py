"""Reads and writes the times of posts."""

import re
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime

_EPOCH = datetime(1970, 1, 1)
_is_number = re.compile(r"-?\d{1,20}(\.\d*)?").fullmatch
_names_a_month = re.compile(r"[A-Z][a-z]{2},? .*\d{4}").match
_is_short_date = re.compile(r"\d{1,2}[/.-]\d{1,2}[/.-]\d{2,4}\b").match
# In seconds this would be the year 5138, so a larger number has a finer unit.
_LARGEST_SECONDS = 1e11


def parse_time(value: object) -> float:
    """Unix seconds. A time with no zone is in UTC. Raises `ValueError`, whose message does not quote the value."""
    if isinstance(value, str):
        value = value.strip()
        if not _is_number(value) or (len(value) == 8 and value.startswith(("19", "20"))):
            return _parse_written(value)
        value = float(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError("the time is neither a string nor a number")
    for unit in (1, 1_000, 1_000_000, 1_000_000_000):
        if 0 <= value < _LARGEST_SECONDS * unit:
            return value / unit
    raise ValueError("the time is out of range")


def format_time(seconds: float) -> str:
    return (_EPOCH + timedelta(0, seconds)).isoformat() + "Z"


def _parse_written(value: str) -> float:
    try:
        if _names_a_month(value):
            # Twitter's form, "Mon Jan 05 10:00:00 +0000 2026", has the zone before the year.
            moment = parsedate_to_datetime(re.sub(r"([+-]\d{4}) (\d{4})$", r"\2 \1", value))
        else:
            moment = datetime.fromisoformat(value.upper().removesuffix(" UTC"))
        return moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC).timestamp()
    except (ValueError, OverflowError):
        cause = "could have the day or the month first" if _is_short_date(value) else "is in no known form"
        raise ValueError(f"the time {cause}: use ISO 8601 (2026-01-31) or Unix time") from None
