"""Finds the text, the id and the time in a sample of a file's records, where their names do not settle it."""

import re
from statistics import fmean
from typing import Any

from lexnorm_core import LexnormError
from worker.posts.platforms.field_names import (
    FULL_TEXT_NAMES,
    ID_NAMES,
    TEXT_NAMES,
    USUAL_TEXT_NAMES,
    field_name,
    find_field_names,
    is_report_text,
)
from worker.posts.platforms.payload import Record, without
from worker.posts.prose import MIN_PROSE_WORDS, find_words, is_prose
from worker.settings.inputs import FieldSettings
from worker.util.times import AMBIGUOUS_ORDER, TimeError, parse_time

#: For each field, its values that are not empty.
Columns = dict[str, list[Any]]

# One column of prose is taken over another if it is this many times as long.
_FAR_LONGER = 3
# Fewer values than this may all differ by chance.
_ENOUGH_VALUES = 20
_may_name_text = re.compile(
    r".*(?:text|body|content|feedback|reviews|comments|story|desc|description|snippet)"
).fullmatch
_may_name_an_id = re.compile(r".*(?:id|_no\.?|_?#|_number|_key|_ref)|no\.?|key|ref|permalink|url|link").fullmatch
_names_something_else = re.compile(
    r"user|author|owner|creator|sender|member|account|profile|patient|^uid|channel|thread|parent|topic|conversation"
    r"|forum|group|page|video|drug|product|condition|phone|lot|batch|reply_?to|paid|valid"
).search
_names_another_time = re.compile(
    r"birth|dob|onset|start|end_?d|stop|vax|vacc|died|death|collect|scrap|crawl|retriev|fetch|export|join|regist|edit"
    r"|expir|last|user|author|account|order|purchase|version"
).search
names_a_time = re.compile(r"date|time|^ts$|(?:^|_)(?:at|on|when)$").search
_has_date_shape = re.compile(r"\d[/.-]\d\d?[/.-]\d\d|[A-Za-z]{3}.{0,30}\d{4}|\d-[A-Za-z]{3}-\d").search


def choose_fields(
    source: str, records: list[Record], settings: FieldSettings, *, is_table: bool
) -> dict[str, str | None]:
    """Returns the field for each part that the names get wrong or leave open.

    Raises `LexnormError` if two fields could be the text.
    """
    columns: Columns = {}
    for record in records:
        for name, value in record.items():
            columns.setdefault(name, []).extend([value] if isinstance(value, str | int | float) and value != "" else [])
    named = find_field_names(tuple(columns))
    text = settings.text_column or _text_field(source, columns, len(records), is_table)
    chosen = {"text": text, "id": _id_field(columns, records, text or ""), "time": _time_field(columns, named.time)}
    # A title that comments share is their video's or their thread's, and is not their writers' words.
    titles = columns.get(named.title or "", [])
    if titles and "comment" in field_name(text or "") and len(titles) >= 2 * len(set(titles)):
        chosen["title"] = None
    return {part: name for part, name in chosen.items() if name != getattr(named, part)}


def _text_field(source: str, columns: Columns, records: int, is_table: bool) -> str | None:
    named = find_field_names(tuple(columns))
    lengths = {name: _words_of_prose(values, records) for name, values in columns.items()}
    prose = {name: words for name, words in lengths.items() if words}
    if named.text is None or (named.text == "description" and is_table):
        return _by_values(source, without(prose, named.title or "") or prose) or named.text
    if not is_table or named.text in ("text", *FULL_TEXT_NAMES):
        return named.text
    texts = columns[named.text]
    rivals = [name for name in columns if _is_as_likely(name, named.text, columns)]
    # A column such as "review" may hold a number of stars.
    if not any(find_words(str(value)) for value in texts):
        rivals += [name for name in prose if name != named.title]
    if set(rivals) - {named.text}:
        raise _in_doubt(source, [name for name in columns if name == named.text or name in rivals])
    return named.text


def _is_as_likely(name: str, chosen: str, columns: Columns) -> bool:
    if chosen in USUAL_TEXT_NAMES and name in USUAL_TEXT_NAMES:
        return True
    # A table may join each comment to its post.
    if name in TEXT_NAMES and ("comment" in name) != ("comment" in chosen):
        return any(map(is_prose, columns[name]))
    return bool(is_report_text(name)) and chosen in TEXT_NAMES


def _by_values(source: str, prose: dict[str, float]) -> str | None:
    likely = [name for name in prose if _may_name_text(field_name(name))] or list(prose)
    longest = max(map(prose.__getitem__, likely), default=0)
    likely = [name for name in likely if _FAR_LONGER * prose[name] > longest]
    if len(likely) > 1:
        raise _in_doubt(source, likely)
    return next(iter(likely), None)


def _words_of_prose(values: list[Any], records: int) -> float:
    """Returns the mean number of words, or 0 for a column that is mostly empty, repeats itself or has few words."""
    if 3 * len(set(values)) < records or not values or all(map(_is_time, values)):
        return 0
    words = fmean(len(find_words(str(value))) for value in values)
    return words if words >= MIN_PROSE_WORDS else 0


def _in_doubt(source: str, names: list[str]) -> LexnormError:
    return LexnormError(f"{source}: the text could be in {' or '.join(names)}: give --text-field for each to read")


def _id_field(columns: Columns, records: list[Record], text: str) -> str | None:
    """An id is unique to a post. A field that is called "id" is believed, since a post may come again when edited."""
    by_name = {field_name(name): name for name in columns}
    if "id" in by_name:
        return by_name["id"]
    known = [by_name[name] for name in ID_NAMES if name in by_name]
    likely = [by_name[name] for name in by_name if _may_name_an_id(name) and not _names_something_else(name)]
    guessed = [name for name in likely if _can_be_ids(columns[name], len(records))]
    if len(records) < _ENOUGH_VALUES:
        guessed = [name for name in guessed if name == next(iter(columns)) or name.lower().endswith("id")]
    for name in known + sorted(guessed, key=lambda name: not name.lower().endswith("id")):
        pairs = {(str(one[name]), str(one.get(text))) for one in records if one.get(name) not in (None, "")}
        # A spreadsheet's rounding, or a few posts that were edited, leave most ids different.
        if len(dict(pairs)) >= 0.9 * len(pairs):
            return name
    return None


def _can_be_ids(values: list[Any], records: int) -> bool:
    return len(values) == records and not any(isinstance(one, bool | float) or is_prose(one) for one in values)


def _time_field(columns: Columns, named: str | None) -> str | None:
    """The field that the names point to gives way only if it holds no time at all, but such as "2 months ago"."""
    if named and (not columns[named] or any(map(_is_time, columns[named]))):
        return named
    for name, values in columns.items():
        plain = field_name(name)
        is_likely = names_a_time(plain) or all(isinstance(value, str) and _has_date_shape(value) for value in values)
        if values and is_likely and not _names_another_time(plain) and all(map(_is_time, values)):
            return name
    return named


def _is_time(value: Any) -> bool:
    try:
        parse_time(value)
    except TimeError as error:
        return str(error) == AMBIGUOUS_ORDER
    return True
