"""Reads a chat that WhatsApp has exported as text."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from worker.posts.parsing import MAX_MESSAGE_BYTES, too_large_error
from worker.posts.post import InvalidPostError, Skipped

_TIME = r"(\d{1,4}[/.-]\d\d?[/.-]\d{2,4}),?\s(\d\d?[:.]\d\d(?:[:.]\d\d)?(?:\s?[AaPp]\.?\s?[Mm]\.?)?)"
# As Android writes it, and as an iPhone does.
_match_start = re.compile(rf"\u200e?(?:(?=.{{12,26}}\s[-–—]\s)|\[){_TIME}(?:\s[-–—]|\])\s(.*)", re.DOTALL).fullmatch
_replace_values = re.compile(r"\d\d?|[AaPp]").sub
_match_sender = re.compile(r"([^:\n]{1,100}):\s?(.*)", re.DOTALL).fullmatch
_is_deleted = re.compile(r"(?:This message was deleted(?: by admin.*)?|You deleted this message)\.?").fullmatch
# WhatsApp's own marks in a message. An iPhone puts U+200E before each.
_drop_marks = re.compile(
    r"\u200e?<(?:This message was edited|attached: [^<>\n]*|[\w ]{1,30} omitted)>|\u200e[\w ]{1,30} omitted"
    r"|^[^\n]{1,200}\.\w{2,5} \(file attached\)|^null$"
    r"|^\u200e?(?:Missed|Silenced) (?:group )?(?:voice|video) call(?:[.,] \u200e.*)?$|^\u200e(?:Voice|Video) call.*$"
).sub
# A notice begins with a name or a number to call, and names no dose.
_is_about_the_group = re.compile(
    r"(?![a-z\d]|.*\d ?(?:mg|mcg|ml)\b).*\b(?:(?<= )(?:added|removed) (?:you\b|[^a-z\d])|left$|joined"
    r"|created (?:the |this )?(?:group|community)|changed (?:th|to|your)|now an admin"
    r"|encrypt|security code|pinned a|disappearing|blocked th|deleted this|is a contact)"
).match


def is_chat(sample: str) -> bool:
    starts = [_match_start(line) for line in sample.split("\n", 50)[:50]]
    return bool(starts[0]) and any(start and _match_message(start[3]) for start in starts)


def chat_messages(lines: Iterable[tuple[int, str | InvalidPostError]]) -> Iterator[tuple[int, Any]]:
    """Yields each message with its first line's number. A line with no time goes on from the one before."""
    first = 0
    time = ""
    form = ""
    pieces = list[str]()
    size = 0
    for number, line in lines:
        if isinstance(line, InvalidPostError):
            yield number, line
            continue
        start = _match_start(line)
        # A message may hold a diary, whose lines begin with times too. A notice has its time in WhatsApp's own form.
        is_notice = start and _form_of(start) == form and _is_about_the_group(start[3])
        if start and (is_notice or not pieces or _match_message(start[3])):
            yield from [(first, _message(time, pieces, size))] if pieces else []
            first = number
            time = " ".join([start[1], *start[2].split()])
            form = _form_of(start)
            pieces = [start[3]]
            size = len(line)
        elif start and not _match_message(pieces[0]):
            yield number, Skipped("not_a_post")
        else:
            size += len(line)
            pieces += [line] if size <= MAX_MESSAGE_BYTES else []
    yield from [(first, _message(time, pieces, size))] if pieces else []


def _form_of(start: re.Match[str]) -> str:
    """Returns how a line's time is written, whatever the time is."""
    return _replace_values("0", start.string[: start.start(3)].lstrip("\u200e"))


def _match_message(line: str) -> re.Match[str] | None:
    """A notice may have a colon in the name that it quotes, and a sender may have a nickname in quotes."""
    found = _match_sender(line)
    is_notice = found and re.search('["“]', found[1]) and _is_about_the_group(found[1])
    return None if is_notice else found


def _message(time: str, pieces: list[str], size: int) -> Any:
    if size > MAX_MESSAGE_BYTES:
        return too_large_error()
    message = _match_message("\n".join(pieces))
    text = _drop_marks("", message[2]).strip() if message else ""
    if _is_deleted(text.lstrip("\u200e")):
        return Skipped("deleted")
    # An iPhone gives a notice a sender too.
    is_notice = text.startswith("\u200e") and "\n" not in text and _is_about_the_group(text[1:])
    if not (message and text) or is_notice:
        return Skipped("not_a_post")
    return {"date": time, "author": message[1], "text": text}
