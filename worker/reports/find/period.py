"""The time that `--since` and `--until` choose."""

import re
from datetime import UTC, date, datetime, timedelta, tzinfo
from math import inf
from typing import NamedTuple

import click

from worker.settings.inputs import FieldSettings
from worker.util.times import TimeError, parse_time

_has_a_clock = re.compile(r"\d[:h]\d|\dT\d|^\d{9}").search


class Period(NamedTuple):
    #: In Unix seconds. The end is not in it.
    start: float = -inf
    end: float = inf
    zone: tzinfo = UTC

    @property
    def is_bounded(self) -> bool:
        return (self.start, self.end) != (-inf, inf)

    def holds(self, seconds: float | None) -> bool:
        """A post with no time may be of any week, and must not be lost."""
        return seconds is None or self.start <= seconds < self.end

    def local_time(self, seconds: float) -> datetime:
        return datetime.fromtimestamp(seconds, self.zone).replace(tzinfo=None)

    def week_of(self, seconds: float) -> date:
        """Returns its Monday."""
        day = self.local_time(seconds).date()
        return day - timedelta(day.weekday())


def period_of(since: str | None, until: str | None, fields: FieldSettings) -> Period:
    """An `until` with no time of day takes in all of that day."""
    zone = fields.timezone or UTC
    start = _seconds("--since", since, fields) if since else -inf
    end = _seconds("--until", until, fields) if until else inf
    if until and not _has_a_clock(until):
        end = (datetime.fromtimestamp(end, zone) + timedelta(1)).timestamp()
    if start >= end:
        raise click.UsageError("--since is later than --until.")
    return Period(start, end, zone)


def _seconds(flag: str, written: str, fields: FieldSettings) -> float:
    try:
        return parse_time(written, fields.date_order, fields.timezone or UTC)
    except TimeError as error:
        raise click.BadParameter(str(error), param_hint=flag) from None
