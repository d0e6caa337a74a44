"""Takes posts through the steps. `Normalizer` is its public face."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from lexnorm_core.counts.table import Counts
from lexnorm_core.decisions import Decisions
from lexnorm_core.errors import LimitError
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.additions import lexicon_with_words, words_of
from lexnorm_core.lexicon.languages import LanguageDetector
from lexnorm_core.options import Options
from lexnorm_core.ranking.leaving.stretches import Stretches
from lexnorm_core.ranking.leaving.usage import TERM_POSTS
from lexnorm_core.ranking.method import Knowledge, Reader
from lexnorm_core.result import Result
from lexnorm_core.steps.correction import CorrectionStep
from lexnorm_core.steps.lowercase import LowercaseStep
from lexnorm_core.steps.pipeline import build_rule_steps
from lexnorm_core.steps.shield import Shield
from lexnorm_core.text.document import Document
from lexnorm_core.text.edits import Edit, apply_edits, compose, without_overlaps
from lexnorm_core.text.language import ENGLISH
from lexnorm_core.text.offsets import ranges_of

MAX_CHARACTERS = 500_000
MAX_EDITS = 50_000
_MOST_PASSES = 12
# No rule looks at more words on either side than this.
_RULE_REACH = 6
_BATCH_CHARACTERS, _COST_OF_A_POST = 60_000, 100
T = TypeVar("T")


class Request(NamedTuple):
    text: str
    community: str | None = None
    #: What the platform says: the language's tag, and the pieces of the text that are links.
    language: str | None = None
    links: Collection[str] = ()


@dataclass(slots=True)
class Draft:
    """A post on its way."""

    source: Document
    #: As `edits` leave it.
    document: Document
    language: str
    edits: list[Edit] = field(default_factory=list)
    #: Edits that a reviewer's decision took out.
    rejected: list[Edit] = field(default_factory=list)
    passes: int = 0
    reader: Reader | None = None
    #: The edits there were when the reader last saw the post.
    edits_read: list[Edit] = field(default_factory=list)
    #: The limit that it is past. An error kept here would, once raised, hold the draft in a cycle.
    failure: str | None = None


class Engine:
    """One edit can make way for another ("didnt", "didn't", "did not"), so passes repeat until nothing changes.

    The method, which costs the most, reads text that the rules have finished with, and while it has its capitals.
    """

    def __init__(self, options: Options, counts: Counts) -> None:
        own_drugs, own_terms = words_of(options.drug_names), words_of(options.terms)
        lexicon = lexicon_with_words(own_drugs, own_terms)
        self.knowledge = Knowledge(lexicon, counts)
        self.correction = CorrectionStep(self.knowledge, options)
        self.decisions = Decisions(options.decisions)
        self._languages = LanguageDetector(lexicon)
        self._rules = build_rule_steps(options, self.knowledge)
        self._lowercase = LowercaseStep() if "lowercase" in options.kinds else None
        self.shield = Shield(options, lexicon, own_drugs | own_terms, Stretches(lexicon, self._languages.foreign))
        self.protect(options.protected)

    def protect(self, words: Collection[str]) -> None:
        self.shield.protect(words)
        lexicon, looked_for = self.knowledge.lexicon, self.shield.words.union(*(step.words for step in self._rules))
        self._plain = frozenset(filter(str.isalpha, lexicon.familiar & lexicon.trusted)) - looked_for

    def normalize(self, text: str, community: str | None = None) -> Result:
        return self.finish(*self.prepare([Request(text, community)]))

    def prepare(self, requests: Sequence[Request]) -> list[Draft]:
        """All the work that needs no counts. It is quicker for many posts together, and gives each the same."""
        drafts = [self._open(request) for request in requests]
        unsettled = english = [draft for draft in drafts if draft.language == ENGLISH and not draft.failure]
        while unsettled:
            unsettled = [draft for draft in unsettled if self._apply_rules(draft)]
        if self.correction.is_on:
            readers = self.correction.method.readers([draft.document for draft in english])
            for draft, reader in zip(english, readers, strict=True):
                draft.reader, draft.edits_read = reader, draft.edits
        return drafts

    def finish(self, draft: Draft) -> Result:
        """With the counts as they are now. Raises `LimitError` for a text past `MAX_CHARACTERS` or `MAX_EDITS`."""
        source = draft.source
        if draft.language != ENGLISH:
            return Result(source.text, source.text, (), draft.language, len(source.words), 0, 0, frozenset())
        while self._apply_method(draft) or self._apply_lowercase(draft):
            while self._apply_rules(draft):
                pass
        if draft.failure:
            raise LimitError(draft.failure)
        if self.decisions:
            self._apply_decisions(draft)
        unknown = self._count_unknown(source)
        return Result(
            text=source.text,
            normalized=draft.document.text,
            edits=tuple(draft.edits),
            language=ENGLISH,
            words=len(source.words),
            unknown_before=unknown,
            unknown_after=self._count_unknown(draft.document) if draft.edits else unknown,
            vocabulary=source.countable(),
        )

    def _open(self, request: Request) -> Draft:
        if len(request.text) > MAX_CHARACTERS:
            failure = f"the text has {len(request.text):,} characters; the limit is {MAX_CHARACTERS:,}"
            return Draft(Document(""), Document(""), ENGLISH, failure=failure)
        source = Document(request.text, request.community, self._plain, request.links)
        return Draft(source, source, self._languages.detect(source, request.language))

    def _apply_rules(self, draft: Draft) -> bool:
        document = draft.document.near_last_edits(_RULE_REACH)
        return self._apply(draft, [edit for step in self._rules for edit in step.edits(document)])

    def _apply_method(self, draft: Draft) -> bool:
        if draft.reader is None:
            return False
        changed, draft.edits_read = _changed_positions(draft), draft.edits
        return self._apply(draft, self.correction.edits(draft.document, draft.reader, changed))

    def _apply_lowercase(self, draft: Draft) -> bool:
        return self._lowercase is not None and self._apply(draft, self._lowercase.edits(draft.document))

    def _apply(self, draft: Draft, proposals: Iterable[Edit]) -> bool:
        """One pass. False if it changed nothing."""
        if draft.failure or draft.passes >= _MOST_PASSES or not (proposed := list(proposals)):
            return False
        if not (found := without_overlaps(self.shield.passing(draft.document, proposed))):
            return False
        draft.edits = compose(draft.source.text, draft.edits, draft.document.text, found) if draft.edits else found
        if len(draft.edits) > MAX_EDITS:
            draft.failure = f"the text needs more than {MAX_EDITS:,} edits, which is the limit"
            return False
        draft.document = draft.document.edited(found)
        draft.passes += 1
        return True

    def _apply_decisions(self, draft: Draft) -> None:
        """To the finished edits, since those are what a reviewer saw."""
        source = draft.source
        decided = [self.decisions.applied_to(edit, source.community) for edit in draft.edits]
        draft.rejected = [edit for edit, made in zip(draft.edits, decided, strict=True) if made is None]
        if decided != draft.edits:
            kept = [edit for edit in decided if edit]
            draft.edits, draft.document = kept, Document(apply_edits(source.text, kept), source.community, self._plain)

    def _count_unknown(self, document: Document) -> int:
        posts, misspelled = self.knowledge.counts.posts, tables.misspellings()
        words = [document.words[at] for at in self.knowledge.unknown_positions(document)]
        return sum(word in misspelled or posts(word) < TERM_POSTS for word in words)


def _changed_positions(draft: Draft) -> list[int]:
    if draft.edits is draft.edits_read or not draft.document.words:
        return []
    # Composing keeps the very objects of the edits that it does not touch.
    read, position_at = set(map(id, draft.edits_read)), draft.document.position_at
    places = [place for edit, place in zip(draft.edits, ranges_of(draft.edits)[1], strict=True) if id(edit) not in read]
    return [at for start, end in places for at in range(position_at(start), position_at(max(start, end - 1)) + 1)]


def in_batches(
    posts: Iterable[T], length_of: Callable[[T], int], is_idle: Callable[[], bool] = lambda: False
) -> Iterator[list[T]]:
    """Of the size that `prepare` is quickest with: a larger batch would not stay in the processor's cache.

    While their source `is_idle`, the posts in hand do not wait for more.
    """
    batch: list[T] = []
    characters = 0
    for post in posts:
        batch.append(post)
        characters += length_of(post) + _COST_OF_A_POST
        if characters >= _BATCH_CHARACTERS or is_idle():
            yield batch
            batch, characters = [], 0
    if batch:
        yield batch
