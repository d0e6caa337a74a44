"""Text in, edits out."""

from collections.abc import Collection
from dataclasses import dataclass

from lexnorm_core.counts.rolling import RollingCounts
from lexnorm_core.counts.table import Counts
from lexnorm_core.errors import LimitError
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.additions import with_additions, words_of
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.options import Options
from lexnorm_core.ranking.default.method import TERM_POSTS
from lexnorm_core.ranking.method import Knowledge, Ranking
from lexnorm_core.ranking.registry import build_method
from lexnorm_core.steps.correction import CorrectionStep
from lexnorm_core.steps.lowercase import LowercaseStep
from lexnorm_core.steps.pipeline import build_rule_steps, user_step
from lexnorm_core.steps.step import Step
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import CORRECTIONS, Edit, compose, without_overlaps
from lexnorm_core.text.language import ENGLISH, LanguageDetector

MAX_CHARACTERS = 500_000
MAX_EDITS = 50_000
_MOST_PASSES = 12


@dataclass(frozen=True, slots=True)
class Result:
    text: str
    normalized: str
    #: Sorted, and without overlaps. Applied to `text` they give `normalized`.
    edits: tuple[Edit, ...]
    #: An ISO 639 code. A post that is not in English is left as it is.
    language: str
    words: int
    #: The words that neither a list nor the counts vouch for, before and after the edits.
    unknown_before: int
    unknown_after: int
    #: The distinct words as typed, for counting. Empty if the post is not in English.
    vocabulary: frozenset[str]


class Normalizer:
    """Reads `counts` and never changes them. One normalizer serves one thread at a time."""

    def __init__(self, options: Options | None = None, counts: RollingCounts | Counts | None = None) -> None:
        self.options = options or Options()
        table = counts.table if isinstance(counts, RollingCounts) else counts or Counts()
        lexicon = default_lexicon()
        drugs, terms = words_of(self.options.drug_names, lexicon), words_of(self.options.terms, lexicon)
        self._own_words = frozenset(drugs | terms)
        if self._own_words:
            lexicon = with_additions(lexicon, drugs, terms)
        self._knowledge = Knowledge(lexicon, table)
        self._languages = LanguageDetector(lexicon.arrays, lexicon.everyday)
        method = build_method(self.options, self._knowledge)
        self._correction = CorrectionStep(self._knowledge, method, self.options.kinds, self.options.min_confidence)
        # A stage runs only when those before it have nothing left to do. So the method, which costs the most, reads
        # text that the rules have finished with, and while it still has its capitals.
        self._stages: list[list[Step]] = [
            build_rule_steps(self.options, self._knowledge),
            [self._correction] if self.options.kinds & CORRECTIONS else [],
            [LowercaseStep()] if "lowercase" in self.options.kinds else [],
        ]
        self.protect(self.options.protected)

    def protect(self, words: Collection[str]) -> None:
        """Replace the words and phrases that are never changed."""
        self._protected = user_step("protected", ((word, "") for word in [*words, *self._own_spellings()]))
        looked_for = self._protected.words.union(
            self._own_words, *(step.words for stage in self._stages for step in stage)
        )
        lexicon = self._knowledge.lexicon
        self._plain = frozenset(filter(str.isalpha, lexicon.familiar & lexicon.trusted)) - looked_for

    def _own_spellings(self) -> list[str]:
        """The user's replacements that a later pass would correct, or would expand again ("gist" to "gist tumor")."""
        trusted, phrases = self._knowledge.lexicon.trusted, []
        for written, replacement in [*self.options.corrections.items(), *self.options.abbreviations.items()]:
            words = Document(replacement).words
            is_at_risk = written.lower() in words or not trusted.issuperset(words)
            if (
                is_at_risk
                and not set(words) <= set(Document(written).words)
                and replacement.lower().startswith(words[0])
            ):
                phrases.append(replacement)
        return phrases

    def normalize(self, text: str, community: str | None = None) -> Result:
        """Raises `LimitError` for a text past `MAX_CHARACTERS` or `MAX_EDITS`."""
        if len(text) > MAX_CHARACTERS:
            raise LimitError(f"the text has {len(text):,} characters; the limit is {MAX_CHARACTERS:,}")
        source = document = Document(text, community, self._plain)
        if (language := self._languages.detect(source)) != ENGLISH:
            return Result(text, text, (), language, len(source.words), 0, 0, frozenset())

        # One edit can make way for another ("didnt", "didn't", "did not"), so passes repeat until nothing changes.
        edits: list[Edit] = []
        for _ in range(_MOST_PASSES):
            if not (found := self._propose(document)):
                break
            edits = compose(text, edits, document.text, found) if edits else found
            if len(edits) > MAX_EDITS:
                raise LimitError(f"the text needs more than {MAX_EDITS:,} edits, which is the limit")
            document = document.edited(found)
        unknown = self._count_unknown(source)
        still_unknown = unknown if document is source else self._count_unknown(document)
        return Result(
            text, document.text, tuple(edits), language, len(source.words), unknown, still_unknown, source.countable()
        )

    def _propose(self, document: Document) -> list[Edit]:
        shielded = self._shielded(document) if self._protected.words or self._own_words else None
        for stage in self._stages:
            proposals = [edit for step in stage for edit in step.edits(document)]
            if shielded:
                proposals = [edit for edit in proposals if shielded.isdisjoint(range(edit.start, edit.end))]
            if proposals and (edits := without_overlaps(proposals)):
                return edits
        return []

    def _shielded(self, document: Document) -> set[int]:
        spans = [(match.start, match.end) for match in self._protected.edits(document)]
        spans += map(document.span, document.positions(self._own_words))
        return {offset for span in spans for offset in range(*span)}

    def _count_unknown(self, document: Document) -> int:
        posts, misspelled = self._knowledge.counts.posts, tables.misspellings()
        words = [document.words[at] for at in self._knowledge.unknown_positions(document)]
        return sum(word in misspelled or posts(word) < TERM_POSTS for word in words)

    def _review(self, document: Document) -> list[Ranking]:
        """Every place that the method looked at, with its candidates. This is what `lexnorm explain` shows."""
        shielded = self._shielded(document)
        return [
            ranking._replace(objection="it is protected") if document.span(ranking.first)[0] in shielded else ranking
            for ranking in self._correction.review(document)
        ]
