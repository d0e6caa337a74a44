"""Splits a JSON array, or a run of indented objects, into its objects without reading it whole."""

import re
from collections.abc import Iterator

from worker.files.text_stream import TextStream
from worker.posts.parsing import MAX_MESSAGE_BYTES, too_large_error
from worker.posts.post import InvalidPostError

_CHUNK = 1 << 16
#: A page or a thread holds many posts, each of which has the limit of a message.
MAX_PAGE_CHARACTERS = 32 * MAX_MESSAGE_BYTES
# A string ends at its quote or, if it is broken, at the end of its line.
_next_token = re.compile(r'"(?:[^"\\\n]++|\\.?)*+"?|[{}\[\]]|[^\s,;"{}\[\]]+').search
# X's archives are scripts that assign one array.
ASSIGNMENT = r"window\.YTD\.[\w.]+ *= *"
_drop_assignment = re.compile(rf"^\ufeff?{ASSIGNMENT}").sub
_PREFIX_LENGTH = 100


def json_values(stream: TextStream) -> Iterator[tuple[int, str | InvalidPostError]]:
    """Yields the first line number and the source of each value. An error in one value does not hide the others."""
    buffer, line = _drop_assignment("", stream.file.read(_PREFIX_LENGTH)), 1
    counted = scanned = start = depth = 0
    in_array = finished = False
    while True:
        token = _next_token(buffer, scanned)
        if not finished and (token is None or token.end() == len(buffer)):
            keep = start if depth else token.start() if token else len(buffer)
            if len(buffer) - keep > MAX_PAGE_CHARACTERS:
                yield line, InvalidPostError("too_large", f"{too_large_error()}, and the file cannot be read past it")
                return
            line += buffer.count("\n", counted, keep)
            chunk = stream.file.read(max(_CHUNK, len(buffer) - keep))
            buffer, finished = buffer[keep:] + chunk, not chunk
            counted, scanned, start = 0, max(0, scanned - keep), 0
            continue
        if token is None:
            break
        scanned = token.end()
        if not depth:
            if token[0] == ("]" if in_array else "["):
                in_array = not in_array
                continue
            start = token.start()
            line, counted = line + buffer.count("\n", counted, start), start
        depth = max(0, depth + (token[0] in "{[") - (token[0] in "}]"))
        if not depth:
            yield line, buffer[start:scanned]
    if depth or in_array:
        yield line, InvalidPostError("bad_json", "the file ends before the JSON is closed")
