"""Keeps a few uses of each unlisted word, to show it in context."""

from lexnorm_core.lexicon.flags import LISTED
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.text.excerpts import around
from lexnorm_core.tokens.doc import Doc

# A few uses are enough to judge what kind of word it is.
_KEPT_USES = 4
# In characters, on each side. This holds the words that the context model reads, and fits on a line.
_REACH = 50
# This bounds the memory that a large corpus takes.
_MAX_WORDS = 500_000


class Uses:
    def __init__(self, lexicon: Lexicon | None = None) -> None:
        self._listed = (lexicon or default_lexicon()).having(LISTED)
        self._pieces: dict[tuple[str, str], list[str]] = {}

    def note(self, text: str, community: str | None) -> None:
        """Records the first use of each unlisted word in a post. Those of the latest posts are kept."""
        doc = Doc(text)
        unnoted = set(doc.countable() - self._listed)
        for position, word in enumerate(doc.words):
            if word not in unnoted:
                continue
            unnoted.remove(word)
            key = (community or "", word)
            if key in self._pieces or len(self._pieces) < _MAX_WORDS:
                piece = _piece_around(text, *doc.span(position))
                self._pieces[key] = [piece, *self._pieces.get(key, ())][:_KEPT_USES]

    def of(self, word: str, community: str) -> list[str]:
        return self._pieces.get((community, word), [])


def _piece_around(text: str, start: int, end: int) -> str:
    before, after = around(text, start, end, _REACH)
    return " ".join(f"{before}{text[start:end]}{after}".split())
