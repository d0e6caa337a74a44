"""The two kinds of step that a rule pass is made of."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from lexnorm_core.text.edits import Edit
from lexnorm_core.tokens.doc import Doc, TokenEdit


class WordStep(ABC):
    """Edits at the words that it looks for."""

    @abstractmethod
    def looks_for(self, word: str, flags: int) -> bool:
        """Returns whether the step may edit at a word. The answer is kept, so it cannot depend on the context."""

    @abstractmethod
    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        """Returns the edit for such a word, if it is to be made at this position."""

    def asks_context_model(self, word: str) -> bool:
        """Returns whether the step may run the context model for a word, which costs more of a post's budget."""
        return False


class GapStep(ABC):
    """Edits what lies between words: punctuation, markup and protected spans."""

    @abstractmethod
    def edits(self, doc: Doc) -> Iterable[Edit]:
        """Returns edits, which may overlap. Of two that do, the earlier is made."""


Step = WordStep | GapStep
