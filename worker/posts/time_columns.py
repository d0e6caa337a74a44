"""Joins a time that a table spreads over several columns: the date, the time of day and the time zone."""

import re
from contextlib import suppress
from datetime import timedelta, tzinfo
from typing import Any

from worker.util.times import SERIAL_EPOCH, time_zone

_SECONDS_IN_A_DAY = 24 * 3600
# A spreadsheet's number for a day has this many.
_DIGITS_OF_A_SERIAL = 5
_drop_midnight = re.compile(r"[ T]00:00(?::00(?:\.0+)?)?$").sub
# A spreadsheet puts a dummy date before a time of day.
_match_clock = re.compile(r"(?:\d{4}-\d\d-\d\d[ T])?(\d\d?(?::\d\d| ?[ap]\.?m).*)", re.IGNORECASE).fullmatch
_match_digits = re.compile(r"([01]?\d|2[0-3])[.h]?([0-5]\d)\.?([0-5]\d)?( ?[ap]\.?m\.?)?", re.IGNORECASE).fullmatch
_is_day_fraction = re.compile(r"0\.(?:\d|\d{3,}|[27]5)").fullmatch
# A spreadsheet serial with a fraction, and Unix time, also include a time of day.
_has_time_of_day = re.compile(r"[^:]*:.*|\d{5}\.\d+|\d{9,}(?:\.\d*)?").fullmatch
_find_zone = re.compile(r"\(([^()]+)\)$").search


def with_time_of_day(date: Any, clock: Any) -> Any:
    """Appends `clock` to the date, if the date has no time of day and `clock` is one."""
    if not (isinstance(date, str) and date and isinstance(clock, str)):
        return date
    day = _drop_midnight("", date.strip())
    time_of_day = _time_of_day(clock.strip())
    if not time_of_day or _has_time_of_day(day):
        return date
    if len(day) == _DIGITS_OF_A_SERIAL and day.isdecimal():
        day = (SERIAL_EPOCH + timedelta(int(day))).date().isoformat()
    return f"{day} {time_of_day}"


def zone_of(cell: Any, time_column: str | None) -> tzinfo | None:
    """Returns the time zone in a row's zone cell, or else in a column name such as "Date (EST)"."""
    own = _zone_named(_with_its_sign(cell)) if isinstance(cell, str) else None
    return own or _zone_in_name(time_column or "")


def _time_of_day(written: str) -> str | None:
    if _is_day_fraction(written):
        minutes, seconds = divmod(min(round(float(written) * _SECONDS_IN_A_DAY), _SECONDS_IN_A_DAY - 1), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if digits := _match_digits(written):
        return f"{int(digits[1]):02}:{digits[2]}:{digits[3] or '00'}{digits[4] or ''}"
    clock = _match_clock(written)
    return clock[1] if clock else None


def _zone_in_name(column: str) -> tzinfo | None:
    found = _find_zone(column.strip())
    # A table's names come in lower case, with "_" for each hyphen and space.
    return _zone_named(re.sub(r"_(?=\d)", "-", found[1]).replace("_", "").upper()) if found else None


def _with_its_sign(cell: str) -> str:
    """Restores the sign that a spreadsheet drops from "+0530". A multiple of 15 is left, as it may be minutes."""
    is_offset = re.fullmatch(r"1?\d(?:00|30|45)", cell) and int(cell) % 15
    return f"+{cell}" if is_offset else cell


def _zone_named(name: str) -> tzinfo | None:
    with suppress(ValueError):
        return time_zone(name) if name else None
    return None
