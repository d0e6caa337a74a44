"""Reads bytes as text, whatever their encoding."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import chain

from lexnorm_core import LexnormError
from worker.files.read.binary import SAMPLE_BYTES, Binary, buffered, chunks_of
from worker.util.terminal import warn

# The search for the end of a line stops here, since a small compressed file can hold an endless line.
_MAX_SKIPPED_CHARACTERS = 1 << 27
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or a spreadsheet: unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an old or locked spreadsheet: save it as .xlsx or CSV",
    b"PAR1": "a Parquet file: save it as CSV",
    b"%PDF-": "a PDF file",
}
# ASCII does not tell encodings apart. The sample is the start of a file with zero bytes, as UTF-16 has, or else what
# follows the first byte that is not ASCII. Both end with a whole character.
_match_wide_sample = re.compile(rb"(?s)(?:..){0,500}(?:\0.|.\0)").match
_find_samples = re.compile(rb"[\x80-\xff][^\n]{0,1000}[\x80-\xbf]{0,3}").finditer
#: Finds a byte that did not fit its file's encoding. Each is kept as a surrogate, so that it costs only its own post.
has_stray_byte = re.compile("[\udc80-\udcff]").search


class TextStream:
    """Decodes a file, with "\\n" line endings."""

    def __init__(self, name: str, binary: Binary, encoding: str | None, remedy: str = "give --encoding") -> None:
        """Detects the encoding, unless it is given. `remedy` is the advice to show if that may be wrong."""
        self.name = name
        self._remedy = remedy
        for mark, description in _OTHER_FORMATS.items():
            if binary.peek(len(mark)).startswith(mark):
                raise LexnormError(f"{name} is {description}")
        utf8 = buffered(text.encode(errors="surrogateescape") for text in self._decoded(binary, encoding))
        #: The start of the text, for detecting its format.
        self.sample = re.sub("\r\n?", "\n", utf8.peek(SAMPLE_BYTES).decode("utf-8-sig", "replace"))
        self.file = io.TextIOWrapper(utf8, "utf-8-sig", errors="surrogateescape")

    def lines(self, max_length: int) -> Iterator[str | None]:
        """Yields each line, or None for one that is too long. Such a line is skipped without being held in memory."""
        while line := self.file.readline(max_length + 2):
            if len(line) <= max_length + 1:
                yield line.lstrip("\ufeff")
                continue
            yield None
            skipped = 0
            while line and not line.endswith("\n"):
                skipped += len(line)
                if skipped > _MAX_SKIPPED_CHARACTERS:
                    raise LexnormError(f"{self.name} has a line that does not end, and is not read past it")
                line = self.file.readline(SAMPLE_BYTES)

    def _decoded(self, binary: Binary, encoding: str | None) -> Iterator[str]:
        chunks = chunks_of(binary)
        if encoding is None and (sample := _match_wide_sample(binary.peek(SAMPLE_BYTES))):
            encoding = self._detect(sample[0], ["utf_8", "utf_16", "utf_16_le", "utf_16_be"])
        while encoding is None and (chunk := next(chunks, b"")):
            if chunk.isascii():
                yield chunk.decode()
                continue
            chunk += b"" if chunk.endswith(b"\n") else binary.readline(SAMPLE_BYTES)
            encoding = self._detect(next(_find_samples(chunk))[0], ["utf_8", "cp1252"])
            chunks = chain([chunk], chunks)
        yield from codecs.iterdecode(chunks, encoding or "ascii", "surrogateescape")

    def _detect(self, sample: bytes, encodings: list[str]) -> str:
        from charset_normalizer import from_bytes

        # Posts are full of emoji and signs, so no text is too odd to be one. Almost any bytes fit Windows-1252.
        matches = from_bytes(sample, cp_isolation=encodings, threshold=float("inf"), preemptive_behaviour=False)
        encoding = min((match.encoding for match in matches), key=lambda one: one == "cp1252", default="utf_8")
        if encoding == "cp1252":
            warn(f"{self.name} is not UTF-8, and is read as Windows-1252. If it is something else, {self._remedy}.")
        return encoding
