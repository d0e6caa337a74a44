"""Reads and writes the times of posts. A time that could be read in two ways is never guessed."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import Any, Literal
from zoneinfo import ZoneInfo

DateOrder = Literal["dmy", "mdy", "ymd"]

_EPOCH = datetime(1970, 1, 1)
# No post is older.
_EARLIEST = datetime(1980, 1, 1, tzinfo=UTC).timestamp()
# A number past this is taken to be in a finer unit than seconds.
_LATEST = datetime(2100, 1, 1, tzinfo=UTC).timestamp()
#: A spreadsheet counts days from here.
SERIAL_EPOCH = datetime(1899, 12, 30)
# These are the first day of 1980 and the last of 2099.
_FIRST_SERIAL = 29_221
_LAST_SERIAL = 73_050
# A longer text is no time, and is not worth dateutil's while.
_MAX_LENGTH = 100
# These differ in their day, month and year.
_DEFAULTS = datetime(2000, 1, 1), datetime(2004, 3, 3)

_is_number = re.compile(r"-?\d{1,20}(\.\d*)?").fullmatch
_is_compact = re.compile(r"((?:19[89]|20\d)\d(?:0[1-9]|1[0-2])[0-3]\d)(\d{4}|\d{6})?").fullmatch
_match_short_date = re.compile(r"(?:[A-Za-z]{3,9},? )?(\d\d?)([/. -])(\d\d?)\2(\d{4}|\d\d)(?![\d:])").match
_match_offset = re.compile(r"(?:UTC|GMT)? ?([+-])(\d\d?):?(\d\d)?").fullmatch
# dateutil reads "GMT+1" as POSIX does, as west of Greenwich. People and JavaScript mean east.
_drop_noise = re.compile(r"(?:GMT|UTC)(?=[+-]\d)|(?<=\d) \([\w ]+\)$|[·•|]").sub
# dateutil would read "10.30pm" as ten o'clock.
_fix_dotted_time = re.compile(
    r"(?<=[ T])(?:[01]?\d|2[0-3])(?:\.[0-5]\d){1,2}(?= ?[ap]\.?m|$| (?-i:[A-Z]{2,5}$)| ?[+-]\d)", re.I
).sub
_find_zone_name = re.compile(r"[ \[]([A-Z][a-z]+(?:/[A-Z][A-Za-z_-]+){1,2}|[ECMP]T)\]?$").search
# `ZoneInfo` imports the parts of a name as packages, and fails in many ways on other text.
_may_name_a_zone = re.compile(r"(?:[A-Za-z][\w+-]{0,30}/){0,3}[A-Za-z][\w+-]{0,30}", re.ASCII).fullmatch
_US_ZONES = {"ET": "America/New_York", "CT": "America/Chicago", "MT": "America/Denver", "PT": "America/Los_Angeles"}

# Hours from UTC. "IST" is India's, Ireland's and Israel's, so it is not here.
_ZONES = {"UTC": 0, "UT": 0, "GMT": 0, "Z": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3}
_ZONES |= {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "HST": -10}
_ZONES |= {"AKST": -9, "AKDT": -8, "SAST": 2, "MSK": 3, "SGT": 8, "HKT": 8, "JST": 9, "KST": 9}
_ZONES |= {"AWST": 8, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13}

AMBIGUOUS_ORDER = "the time could have the day or the month first: give --date-order"


class TimeError(ValueError):
    """A time cannot be parsed. The message never quotes the value, so errors can be grouped by message."""


def parse_time(value: object, order: DateOrder | None = None, zone: tzinfo = UTC) -> float:
    """Returns the time in Unix seconds, or raises `TimeError`. `zone` applies if the value names no zone."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise TimeError("the time is neither a string nor a number")
    try:
        text = str(value).strip()
        if compact := _is_compact(text):
            seconds = _in_zone(datetime.fromisoformat("T".join(filter(None, compact.groups()))), zone)
        elif not isinstance(value, str) or _is_number(text):
            seconds = _from_number(float(value), zone)
        else:
            seconds = _in_zone(_from_words(text, order, zone), zone)
    except TimeError:
        raise
    except (ValueError, ArithmeticError):
        raise TimeError("the time is in no known form: use ISO 8601 (2026-01-31) or Unix time") from None
    if not _EARLIEST <= seconds < _LATEST:
        raise TimeError("the time is out of range: it must be from 1980 to 2099")
    return seconds


def format_time(seconds: float) -> str:
    return (_EPOCH + timedelta(0, seconds)).isoformat() + "Z"


def infer_date_order(value: object) -> DateOrder | None:
    """Returns the order that a date proves, or None. A number above 12 can only be the day."""
    match = _match_short_date(value.strip()) if isinstance(value, str) else None
    if match is None or (int(match[1]) > 12) == (int(match[3]) > 12):
        return None
    return "dmy" if int(match[1]) > 12 else "mdy"


def possible_years(value: object) -> tuple[str, str] | None:
    """Returns the first and last parts of a date such as 26/01/05, in which either could be the year."""
    match = _match_short_date(value.strip()) if isinstance(value, str) else None
    return (match[1], match[4]) if match and len(match[1]) == len(match[4]) else None


def time_zone(name: Any) -> tzinfo:
    """Parses a name such as Europe/London or EST, or an offset such as -05:00. Raises `ValueError` otherwise."""
    if isinstance(name, tzinfo):
        return name
    if offset := _match_offset(str(name)):
        return timezone(int(f"{offset[1]}1") * timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)))
    if name in _ZONES:
        return timezone(timedelta(hours=_ZONES[name]))
    if _may_name_a_zone(str(name)):
        with suppress(KeyError, ValueError, OSError):
            return ZoneInfo(_US_ZONES.get(str(name), str(name)))
    raise ValueError("it is no time zone: give a name such as Europe/London, or an offset such as -05:00")


def _in_zone(moment: datetime, zone: tzinfo) -> float:
    return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).timestamp()


def _from_number(number: float, zone: tzinfo) -> float:
    if number.is_integer() and 1900 <= number < 2100:
        raise TimeError("the time is a year alone")
    if _FIRST_SERIAL <= number < _LAST_SERIAL + 1:
        return round(_in_zone(SERIAL_EPOCH + timedelta(number), zone), 0)
    return next((number / unit for unit in (1, 10**3, 10**6, 10**9) if number < _LATEST * unit), number)


def _from_words(text: str, order: DateOrder | None, zone: tzinfo) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        if len(text) > _MAX_LENGTH:
            raise
    # This is X's form, for which dateutil would take longer than all else in reading a post.
    if " +0000 " in text:
        with suppress(ValueError):
            return datetime.strptime(text, "%a %b %d %H:%M:%S %z %Y")
    if short := _match_short_date(text):
        text = _with_year_first(short, order) + text[short.end() :]
    if named := _find_zone_name(text):
        text = text[: named.start()]
        zone = time_zone(named[1])
    moment = _by_dateutil(_drop_noise(" ", _fix_dotted_time(_with_colons, text)), zone)
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


def _with_colons(clock: re.Match[str]) -> str:
    return clock[0].replace(".", ":")


def _with_year_first(date: re.Match[str], order: DateOrder | None) -> str:
    first, _, second, last = date.groups()
    order = order or infer_date_order(date[0])
    if order is None and int(first) == int(second):
        order = "dmy"
    if order is None or (order == "ymd" and len(last) == 4):
        raise TimeError(AMBIGUOUS_ORDER)
    year, month, day = {"dmy": (last, second, first), "mdy": (last, first, second), "ymd": (first, second, last)}[order]
    if int(month) > 12:
        raise TimeError(f"the time does not fit the order {order}")
    if len(year) == 2:
        year = f"19{year}" if int(year) >= 80 else f"20{year}"
    return f"{int(year):02}-{int(month):02}-{int(day):02}"


def _by_dateutil(text: str, zone: tzinfo) -> datetime:
    from dateutil.parser import parse

    def zone_named(name: str | None, offset: int | None) -> tzinfo | None:
        if offset is not None:
            return timezone(timedelta(seconds=offset))
        if name is None:
            return None
        # An abbreviation that the user's own zone uses means that zone.
        for month in (1, 7):
            if (moment := datetime(2025, month, 1, tzinfo=zone)).tzname() == name:
                return timezone(moment.utcoffset() or timedelta())
        if name not in _ZONES:
            raise TimeError("the time names a zone that is ambiguous or unknown: give --timezone")
        return time_zone(name)

    # dateutil fills in missing parts from the default, so two different defaults reveal them.
    moment, other = (parse(text, default=default, tzinfos=zone_named) for default in _DEFAULTS)
    if moment != other:
        raise TimeError("the time lacks a day, a month or a year")
    return moment
