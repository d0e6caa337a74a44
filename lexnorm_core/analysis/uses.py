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
        """Records a use of a word. The latest are kept."""
        for word in Doc(text).countable() - self._listed:
            key = (community or "", word)
            if key not in self._pieces and len(self._pieces) >= _MAX_WORDS:
                continue
            if piece := _piece_around(word, text):
                self._pieces[key] = [piece, *self._pieces.get(key, ())][:_KEPT_USES]

    def of(self, word: str, community: str) -> list[str]:
        return self._pieces.get((community, word), [])


def _piece_around(word: str, text: str) -> str:
    lowered = text.replace("İ", "i").lower()
    at = -1
    while (at := lowered.find(word, at + 1)) >= 0:
        end = at + len(word)
        if not (lowered[at - 1 : at].isalnum() or lowered[end : end + 1].isalnum()):
            before, after = around(text, at, end, _REACH)
            return " ".join(f"{before}{text[at:end]}{after}".split())
    return ""
