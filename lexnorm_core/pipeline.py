"""Takes a batch of posts through the rules, the method and the policy. `Normalizer` is its public face."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from operator import attrgetter
from typing import NamedTuple, TypeVar

from lexnorm_core.budget import MAX_PASSES, WHOLE_POST, Budget, budget_for
from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountLog, CountsView
from lexnorm_core.decisions import Decisions
from lexnorm_core.errors import LimitError
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.additions import lexicon_with_words, words_of
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.method import Query, Ranking, Reason
from lexnorm_core.methods import build_method
from lexnorm_core.options import Options
from lexnorm_core.policy.policy import Policy
from lexnorm_core.policy.skipped_spans import may_have_skipped_spans, reason_to_skip
from lexnorm_core.policy.thresholds import TERM_POSTS
from lexnorm_core.resources import Resources
from lexnorm_core.result import Result
from lexnorm_core.rules.lowercase import lowercase_edits
from lexnorm_core.rules.protected import ProtectedWords
from lexnorm_core.rules.rule_set import RuleSet
from lexnorm_core.text.casing import folded
from lexnorm_core.text.edits import NOTATION, Edit, apply_edits, compose, without_overlaps
from lexnorm_core.text.language import ENGLISH
from lexnorm_core.text.offsets import Range, carry, ranges_of
from lexnorm_core.tokens.doc import Doc, TokenEdit
from lexnorm_core.tokens.language import detect_language
from lexnorm_core.tokens.tokenizer import BatchTokenizer
from lexnorm_core.tokens.vocab import Vocab

MAX_CHARACTERS = 500_000
MAX_EDITS = 50_000

# Each stage runs over the whole batch, which keeps its code and tables in the processor's cache.
_BATCH_CHARACTERS, _CHARACTERS_OF_A_POST = 600_000, 100
# Two real-word corrections this close are one fault seen twice. The next pass looks at the second afresh.
_ONE_FAULT = 2

T = TypeVar("T")
_edit_of = attrgetter("edit")


class Request(NamedTuple):
    text: str
    community: str | None = None
    #: What the platform says: the language's tag, and the pieces of the text that are links.
    language: str | None = None
    links: Collection[str] = ()


class Judged(NamedTuple):
    """A ranking, at its offsets in the text as typed, with the reason to leave it if there is one."""

    span: Range
    ranking: Ranking
    reason: Reason | None


@dataclass(slots=True)
class Draft:
    """A post on its way through the pipeline."""

    request: Request
    #: The tokens, as `edits` leave them.
    doc: Doc
    language: str = ENGLISH
    #: Of the text as typed: the number of words, those to count, and the unknown ones.
    words: int = 0
    vocabulary: frozenset[str] = frozenset()
    unknown: Sequence[str] = ()
    budget: Budget = WHOLE_POST
    passes: int = 0
    #: Against the text as typed.
    edits: list[Edit] = field(default_factory=list)
    #: The edits that a reviewer's decision took out.
    rejected: list[Edit] = field(default_factory=list)
    #: The limit that the post is past. An error kept here would, once raised, hold the draft in a cycle.
    failure: str | None = None
    #: If this is a list, every ranking is added to it.
    trace: list[Judged] | None = None

    @property
    def is_correctable(self) -> bool:
        return self.language == ENGLISH and not self.failure


class Pipeline:
    """One edit can make way for another ("didnt", "didn't", "did not"), so passes repeat until nothing changes.

    The method, which costs the most, reads text that the rules have finished with, and while it has its capitals.
    """

    def __init__(self, options: Options, counts: Counts, lexicon: Lexicon | None = None) -> None:
        """`lexicon` stands in for the shipped one, in experiments."""
        drugs, terms = words_of(options.drug_names), words_of(options.terms)
        self.lexicon, self._counts = lexicon or lexicon_with_words(drugs, terms), counts
        resources = Resources(self.lexicon)
        self._rules = RuleSet(options, resources)
        self.vocab = Vocab(self.lexicon, self._rules.has_rule)
        self._tokenizer = BatchTokenizer(self.vocab)
        self._method = build_method(options, resources)
        self.policy = Policy(options, self.lexicon, self._method.min_confidence)
        self.protected = ProtectedWords(options, resources, drugs | terms)
        self._decisions = Decisions(options.decisions)
        self._lowercases = "lowercase" in options.kinds
        # The user's own rules hold even in a span that is otherwise skipped.
        self._user_rules = set(map(folded, [*options.corrections, *options.abbreviations]))

    def normalize(self, request: Request) -> Result:
        """Raises `LimitError` for a text past `MAX_CHARACTERS` or `MAX_EDITS`."""
        (outcome,) = self.finish(self.prepare([request]))
        if isinstance(outcome, str):
            raise LimitError(outcome)
        return outcome

    def prepare(self, requests: Sequence[Request]) -> list[Draft]:
        """Does the work that needs no counts: it cuts the posts into tokens, and applies the rules."""
        posts = [(text if len(text) <= MAX_CHARACTERS else "", links) for text, _, _, links in requests]
        drafts = list(map(self._open, requests, self._tokenizer.read(posts)))
        self._apply_rules([draft for draft in drafts if draft.is_correctable])
        return drafts

    def finish(
        self, drafts: Sequence[Draft], log: CountLog | None = None, numbers: Iterable[int] | None = None
    ) -> list[Result | str]:
        """Corrects the spelling, and returns each post's result, or else the limit that it is past.

        With a `log` of these posts' own counts, and their `numbers` in it, each sees the counts as they were before it.
        """
        views = [
            CountsView(self._counts, self.lexicon, draft.request.community, log, number)
            for number, draft in zip(numbers or count(), drafts, strict=False)
        ]
        active = [
            (draft, Query(draft.doc, view)) for draft, view in zip(drafts, views, strict=True) if draft.is_correctable
        ]
        readings = 0
        while active:
            readings += 1
            active = self._apply_method(active, readings)
            self._apply_rules([draft for draft, _ in active])
            for draft, query in active:
                query.changed = draft.doc.take_changed()
        return [draft.failure or self._result(draft, view) for draft, view in zip(drafts, views, strict=True)]

    def rankings(self, texts: Sequence[str]) -> list[list[Judged]]:
        """Returns all that the method makes of each text as it stands, with no rule applied."""
        counts = CountsView(self._counts, self.lexicon)
        queries = [Query(doc, counts) for doc in self._tokenizer.read([(text, ()) for text in texts])]
        return [
            [Judged(query.doc.span(*one[:2]), one, self.policy.reason_to_leave(query, one)) for one in rankings]
            for query, rankings in zip(queries, self._method.rank(queries, 0.0), strict=True)
        ]

    def _open(self, request: Request, doc: Doc) -> Draft:
        if len(request.text) > MAX_CHARACTERS:
            failure = f"the text has {len(request.text):,} characters; the limit is {MAX_CHARACTERS:,}"
            return Draft(request, doc, failure=failure)
        draft = Draft(request, doc, detect_language(doc, request.language), len(doc.words))
        if draft.language == ENGLISH:
            draft.vocabulary, draft.unknown = doc.countable(), _unknown_words(doc)
            draft.budget = budget_for(doc, self._rules, self._method)
            if draft.budget.cut is not None:
                draft.doc = Doc(request.text[: draft.budget.cut], self.vocab, request.links)
        return draft

    def _apply_rules(self, drafts: list[Draft]) -> None:
        while drafts:
            drafts = [draft for draft in drafts if self._apply(draft, self._rules.propose(draft.doc))]

    def _apply_method(self, posts: list[tuple[Draft, Query]], reading: int) -> list[tuple[Draft, Query]]:
        """Makes one pass of corrections, and returns the posts that it changed."""
        read = [query for draft, query in posts if self.policy.is_on and reading <= draft.budget.readings]
        is_traced = any(draft.trace is not None for draft, _ in posts)
        found = self._method.rank(read, 0.0 if is_traced else self.policy.lowest_threshold) if read else []
        rankings = dict(zip(map(id, read), found, strict=True))
        changed = []
        for draft, query in posts:
            draft.doc.forget_changed()
            own = rankings.get(id(query))
            is_corrected = own and self._apply(draft, self._corrections(draft, query, own))
            if is_corrected or (self._lowercases and self._apply(draft, lowercase_edits(draft.doc))):
                changed.append((draft, query))
        return changed

    def _corrections(self, draft: Draft, query: Query, rankings: list[Ranking]) -> list[TokenEdit]:
        edits, free_from = [], 0
        for ranking in rankings:
            reason, best = self.policy.reason_to_leave(query, ranking), ranking.candidates[0]
            if draft.trace is not None:
                typed, edited = ranges_of(draft.edits)
                draft.trace.append(Judged(carry(*draft.doc.span(*ranking[:2]), edited, typed), ranking, reason))
            if reason or (best.kind == "real_word" and ranking.first < free_from):
                continue
            if best.kind == "real_word":
                free_from = ranking.first + _ONE_FAULT + 1
            edits.append(draft.doc.edit(ranking.first, ranking.last, *best))
        return edits

    def _apply(self, draft: Draft, proposed: list[TokenEdit]) -> bool:
        """Makes those of the edits that are allowed, and returns whether there were any."""
        if not proposed or draft.failure or draft.passes >= MAX_PASSES:
            return False
        doc = draft.doc
        allowed = self.protected.allowed(doc, proposed)
        if may_have_skipped_spans(doc):
            allowed = [edit for edit in allowed if not self._is_skipped(doc, edit)]
        if not (made := without_overlaps(allowed, _edit_of)):
            return False
        edits = list(map(_edit_of, made))
        draft.edits = compose(draft.request.text, draft.edits, doc.text, edits) if draft.edits else edits
        if len(draft.edits) > MAX_EDITS:
            draft.failure = f"the text needs more than {MAX_EDITS:,} edits, which is the limit"
            return False
        doc.apply(made)
        draft.passes += 1
        return True

    def _is_skipped(self, doc: Doc, proposed: TokenEdit) -> bool:
        edit = proposed.edit
        if edit.kind in NOTATION or edit.evidence.get("rule") in self._user_rules:
            return False
        # An edit to a gap goes by the word after it.
        return reason_to_skip(doc, proposed.first if edit.original[0].isalnum() else proposed.last) is not None

    def _result(self, draft: Draft, counts: CountsView) -> Result:
        text, cut = draft.request.text, draft.budget.cut
        if draft.language != ENGLISH:
            return Result(text, text, (), draft.language, draft.words, 0, 0, frozenset())
        is_decided = bool(self._decisions) and self._apply_decisions(draft)
        if is_decided or cut is not None:
            draft.doc = Doc(apply_edits(text, draft.edits), self.vocab, draft.request.links)
        unknown = _count_unvouched(draft.unknown, counts) if draft.unknown else 0
        return Result(
            text=text,
            normalized=draft.doc.text,
            edits=tuple(draft.edits),
            language=ENGLISH,
            words=draft.words,
            unknown_before=unknown,
            unknown_after=_count_unvouched(_unknown_words(draft.doc), counts) if draft.edits else unknown,
            vocabulary=draft.vocabulary,
            uncorrected_from=cut,
        )

    def _apply_decisions(self, draft: Draft) -> bool:
        """Applies them to the finished edits, since those are what a reviewer saw. Returns whether any changed."""
        decided = [self._decisions.applied_to(edit, draft.request.community) for edit in draft.edits]
        draft.rejected = [edit for edit, made in zip(draft.edits, decided, strict=True) if made is None]
        has_changed, draft.edits = decided != draft.edits, [edit for edit in decided if edit]
        return has_changed


def _unknown_words(doc: Doc) -> list[str]:
    return [doc.words[at] for at in doc.unknown_positions()]


def _count_unvouched(unknown: Sequence[str], counts: CountsView) -> int:
    """Counts the unknown words that the counts do not vouch for either."""
    return sum([word in tables.misspellings() or counts.posts(word) < TERM_POSTS for word in unknown])


def in_batches(
    posts: Iterable[T], length_of: Callable[[T], int], is_idle: Callable[[], bool] = lambda: False
) -> Iterator[list[T]]:
    """Yields batches of the size that a pipeline is quickest with. While their source `is_idle`, posts do not wait."""
    batch: list[T] = []
    characters = 0
    for post in posts:
        batch.append(post)
        characters += length_of(post) + _CHARACTERS_OF_A_POST
        if characters >= _BATCH_CHARACTERS or is_idle():
            yield batch
            batch, characters = [], 0
    if batch:
        yield batch
