"""Keeps every edit off the user's protected words, and off the words of the user's dictionaries."""

from collections.abc import Collection, Iterable, Iterator, Set

from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.options import Options
from lexnorm_core.resources import Resources
from lexnorm_core.rules.user import can_be_matched, user_step
from lexnorm_core.text.protected_spans import BLANK
from lexnorm_core.text.tokenizer import words_in
from lexnorm_core.tokens.doc import Doc, TokenEdit


class ProtectedWords:
    def __init__(
        self, options: Options, resources: Resources, dictionary_words: Set[str], names: Collection[str]
    ) -> None:
        self._resources = resources
        self._dictionary_words = frozenset(dictionary_words)
        self._replacements = [*_final_replacements(options, resources.lexicon), *filter(can_be_matched, names)]
        self.replace(options.protected)

    def replace(self, entries: Collection[str]) -> None:
        """Sets the words and phrases that are protected."""
        # An entry is found as a rule is. The edit that the rule would make gives its offsets.
        rules = [(entry, "") for entry in [*entries, *self._replacements]]
        self._entries = user_step("protected", rules, self._resources)
        self._words = self._dictionary_words | self._entries.words
        # An entry is found at one of its words, which is no farther than this from the others.
        self._reach = max((len(words_in(entry)) for entry, _ in rules), default=0)

    def allowed(self, doc: Doc, edits: list[TokenEdit]) -> list[TokenEdit]:
        """Returns the edits that touch nothing protected."""
        if not self._words:
            return edits
        touched = [at for one in edits for at in range(one.first, one.last + 1)]
        offsets = self._offsets_at(doc, doc.positions_near(touched, self._reach) if self._reach else touched)
        if not offsets:
            return edits
        return [one for one in edits if offsets.isdisjoint(range(one.edit.start, one.edit.end))]

    def covers(self, doc: Doc, start: int, end: int) -> bool:
        """Returns whether a span is protected. It may be a word in a hashtag, which is no token."""
        if self._words.isdisjoint(words_in(doc.text[start:end])):
            return False
        if doc.prose[start] == BLANK:
            return True
        near = doc.positions_near([doc.position_at(start)], self._reach)
        return start in self._offsets_at(doc, near)

    def offsets(self, doc: Doc) -> set[int]:
        """Returns the offset of each protected character."""
        return self._offsets_at(doc, range(len(doc.words)))

    def _offsets_at(self, doc: Doc, positions: Iterable[int]) -> set[int]:
        offsets: set[int] = set()
        for position in positions:
            word = doc.words[position]
            if word not in self._words:
                continue
            if word in self._dictionary_words:
                offsets.update(range(*doc.span(position)))
            match = self._entries.edit_at(doc, position) if word in self._entries.words else None
            if match:
                offsets.update(range(match.edit.start, match.edit.end))
        return offsets


def _final_replacements(options: Options, lexicon: Lexicon) -> Iterator[str]:
    """Yields the user's replacements that a later pass would correct, or expand again ("gist" to "gist tumor")."""
    for written, replacement in [*options.corrections.items(), *options.abbreviations.items()]:
        words = words_in(replacement)
        is_at_risk = written.lower() in words or not lexicon.trusted.issuperset(words)
        has_new_words = not set(words).issubset(words_in(written))
        if is_at_risk and has_new_words and replacement.lower().startswith(words[0]):
            yield replacement
