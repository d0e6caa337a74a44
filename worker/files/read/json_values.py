"""Splits a JSON array, or a run of indented objects, into its objects without reading it whole."""

import re
from collections.abc import Callable, Iterator

from lexnorm_core import LexnormError
from worker.files.read.text_stream import TextStream
from worker.posts.parsing import MAX_MESSAGE_BYTES
from worker.posts.post import InvalidPostError

# Reads begin at this size and grow with the value, so that a long one is not scanned again and again.
_CHUNK = 1 << 16
# They stop growing here, so that little is read past a page's limit.
_MAX_CHUNK = 1 << 22
# Once a page has been cut, its further pieces have about this size.
_PIECE_CHARACTERS = 1 << 20
#: A page or a thread of up to this size is read whole. A larger one is read in pieces.
MAX_PAGE_CHARACTERS = 32 * MAX_MESSAGE_BYTES
# A string ends at its quote or, if it is broken, at the end of its line.
_TOKEN = re.compile(r'"(?:[^"\\\n]++|\\.?)*+"?|[{}\[\]]|[^\s,;"{}\[\]]+')
# X's archives are scripts that assign one array.
ASSIGNMENT = r"window\.YTD\.[\w.]+ *= *"
_drop_assignment = re.compile(rf"^\ufeff?{ASSIGNMENT}").sub
_MAX_ASSIGNMENT_LENGTH = 100


def json_values(
    stream: TextStream, holds_a_post: Callable[[str], bool]
) -> Iterator[tuple[int, str | InvalidPostError]]:
    """Yields the first line number and the source of each value. An error in one value does not hide the others."""
    buffer = _drop_assignment("", stream.file.read(_MAX_ASSIGNMENT_LENGTH))
    line = 1
    # These are positions in the buffer: up to where lines are counted and tokens are read, and the value's start.
    counted = 0
    scanned = 0
    start = 0
    depth = 0
    in_array = False
    finished = False
    limit = MAX_PAGE_CHARACTERS
    while True:
        token = _TOKEN.search(buffer, scanned)
        if not finished and (token is None or token.end() == len(buffer)):
            unscanned = token.start() if token else len(buffer)
            keep = start if depth else unscanned
            line += buffer.count("\n", counted, keep)
            is_too_long = depth and scanned - keep > limit
            cut = _cut_page(buffer[keep:scanned], holds_a_post) if is_too_long else None
            if cut:
                yield line, cut[0]
                line += cut[0].count("\n")
                buffer = cut[1] + buffer[scanned:]
                keep = 0
                scanned = len(cut[1])
                limit = _PIECE_CHARACTERS
            elif len(buffer) - keep > MAX_PAGE_CHARACTERS + 2 * _MAX_CHUNK:
                size = f"a value that is no list of posts is past the limit of {MAX_PAGE_CHARACTERS:,} characters"
                raise LexnormError(f"{stream.name}, line {line}: {size}. The file is not read past it")
            chunk = stream.file.read(min(max(_CHUNK, len(buffer) - keep), _MAX_CHUNK))
            buffer = buffer[keep:] + chunk
            finished = not chunk
            counted = 0
            scanned = max(0, scanned - keep)
            start = 0
            continue
        if token is None:
            break
        scanned = token.end()
        if not depth:
            outer_bracket = "]" if in_array else "["
            if token[0] == outer_bracket:
                in_array = not in_array
                continue
            start = token.start()
            line += buffer.count("\n", counted, start)
            counted = start
        depth = max(0, depth + (token[0] in "{[") - (token[0] in "}]"))
        if not depth:
            yield line, buffer[start:scanned]
            limit = MAX_PAGE_CHARACTERS
    if depth or in_array:
        yield line, InvalidPostError("bad_json", "the file ends before the JSON is closed")


def _cut_page(source: str, holds_a_post: Callable[[str], bool]) -> tuple[str, str] | None:
    """Cuts the start of a page between two items of its outermost list that has two.

    Returns the first part, closed, and the second, with the page's opening before it. None means that it has no list.
    """
    # For each open bracket: where it is, how many items it has, and where the last of them begins.
    brackets: list[list[int]] = []
    for token in _TOKEN.finditer(source):
        if token[0] in "}]":
            del brackets[-1:]
            continue
        if brackets:
            brackets[-1][1:] = brackets[-1][1] + 1, token.start()
        if token[0] in "{[":
            brackets.append([token.start(), 0, 0])
    for depth, (at, items, last) in enumerate(brackets, 1):
        if source[at] == "[" and items > 1:
            opened = [source[bracket[0]] for bracket in brackets[:depth]]
            opening = source[: at + 1]
            closing = "".join("]" if one == "[" else "}" for one in reversed(opened))
            # The opening may name the community, but a post in it must not come out with every piece.
            if len(opening) > _CHUNK or holds_a_post(opening + closing):
                opening = "".join(one if one == "[" else '{"items":' for one in opened)
            return source[:last].rstrip(", \t\n") + closing, opening.replace("\n", " ") + source[last:]
    return None
