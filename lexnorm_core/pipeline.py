"""Takes a batch of posts through the rules, the method and the policy. `Normalizer` is its public face."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import count
from operator import attrgetter
from typing import Any, TypeVar

from lexnorm_core.budget import MAX_PASSES, budget_for
from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountLog, CountsView
from lexnorm_core.decisions import Decisions
from lexnorm_core.draft import Draft, Judged, Request
from lexnorm_core.errors import LimitError
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.additions import lexicon_with_words, words_of
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.manifest import manifest_of
from lexnorm_core.mentions.matcher import Matcher
from lexnorm_core.method import Candidate, Query, Ranking
from lexnorm_core.methods import build_method
from lexnorm_core.options import Options
from lexnorm_core.policy.policy import Policy
from lexnorm_core.policy.skipped_spans import reason_to_skip, touches_a_break
from lexnorm_core.policy.thresholds import MIN_SUGGESTED, TERM_POSTS
from lexnorm_core.resources import Resources
from lexnorm_core.result import Mention, Result, Suggestion
from lexnorm_core.rules.lowercase import lowercase_edits
from lexnorm_core.rules.protected import ProtectedWords
from lexnorm_core.rules.rule_set import RuleSet
from lexnorm_core.suggestions import Suggester, as_suggestions
from lexnorm_core.text.casing import folded
from lexnorm_core.text.edits import NOTATION, Edit, apply_edits, compose, without_overlaps
from lexnorm_core.text.language import ENGLISH
from lexnorm_core.text.offsets import Range, carry, ranges_of
from lexnorm_core.tokens.doc import Doc, TokenEdit
from lexnorm_core.tokens.flags import FOREIGN, UNKNOWN
from lexnorm_core.tokens.language import detect_language
from lexnorm_core.tokens.tokenizer import BatchTokenizer
from lexnorm_core.tokens.vocab import Vocab
from lexnorm_core.watch import watch_list

MAX_CHARACTERS = 500_000
MAX_EDITS = 50_000

# Each stage runs over the whole batch, which keeps its code and tables in the processor's cache.
_BATCH_CHARACTERS, _CHARACTERS_OF_A_POST = 600_000, 100
# Two real-word corrections this close are one fault seen twice. The next pass looks at the second afresh.
_ONE_FAULT = 2

T = TypeVar("T")
_edit_of = attrgetter("edit")


class Pipeline:
    """One edit can make way for another ("didnt", "didn't", "did not"), so passes repeat until nothing changes.

    The method, which costs the most, reads text that the rules have finished with, and while it has its capitals.
    """

    def __init__(
        self,
        options: Options,
        counts: Counts,
        lexicon: Lexicon | None = None,
        settings: Mapping[str, Any] | None = None,
    ) -> None:
        """`lexicon` stands in for the shipped one, in experiments. `settings` are the caller's, for the manifest."""
        self._options, self._settings = options, settings or {}
        drugs, terms = words_of(options.drug_names), words_of(options.terms)
        self.lexicon, self._counts = lexicon or lexicon_with_words(drugs, terms), counts
        resources = Resources(self.lexicon)
        self._rules = RuleSet(options, resources)
        self.vocab = Vocab(self.lexicon, self._rules.has_rule)
        self._tokenizer = BatchTokenizer(self.vocab)
        self._method = build_method(options, resources)
        self.policy = Policy(options, self.lexicon, self._method.min_confidence)
        self.protected = ProtectedWords(options, resources, drugs | terms)
        self.manifest = manifest_of(options, options.protected, self._settings)
        self._matcher = Matcher(watch_list(options.watch), resources) if options.watch else None
        self._suggester = Suggester(self._method, self.vocab)
        self._decisions = Decisions(options.decisions)
        self._lowercases = "lowercase" in options.kinds
        # The user's own rules hold even in a span that is otherwise skipped.
        self._user_rules = set(map(folded, [*options.corrections, *options.abbreviations]))

    def protect(self, entries: Collection[str]) -> None:
        self.protected.replace(entries)
        self.manifest = manifest_of(self._options, entries, self._settings)

    def normalize(self, request: Request) -> Result:
        """Raises `LimitError` for a text past `MAX_CHARACTERS` or `MAX_EDITS`."""
        (outcome,) = self.finish(self.prepare([request]))
        if isinstance(outcome, str):
            raise LimitError(outcome)
        return outcome

    def prepare(self, requests: Sequence[Request]) -> list[Draft]:
        """Does the work that needs no counts: it cuts the posts into tokens, and applies the rules."""
        posts = [(text if len(text) <= MAX_CHARACTERS else "", links) for text, _, _, links in requests]
        docs = self._tokenizer.read(posts)
        drafts = list(map(self._open, requests, docs))
        if self._matcher:
            for draft, mentions in zip(drafts, self._matcher.find(docs), strict=True):
                draft.mentions = mentions
        if self.policy.is_on and (loose := [one for one in drafts if one.doc.spans or one.language != ENGLISH]):
            found = self._suggester.for_loose_words([(draft.doc, draft.language == ENGLISH) for draft in loose])
            for draft, doubts in zip(loose, found, strict=True):
                draft.doubts = self._unprotected(draft.doc, doubts)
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
                query.changed = draft.doc.changed_positions()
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
        for draft in drafts:
            while (proposed := self._rules.propose(draft.doc)) and self._apply(draft, proposed):
                pass

    def _apply_method(self, posts: list[tuple[Draft, Query]], reading: int) -> list[tuple[Draft, Query]]:
        """Makes one pass of corrections, and returns the posts that it changed."""
        read = [query for draft, query in posts if self.policy.is_on and reading <= draft.budget.readings]
        is_traced = any(draft.trace is not None for draft, _ in posts)
        found = (
            self._method.rank(read, 0.0 if is_traced else min(self.policy.lowest_threshold, MIN_SUGGESTED))
            if read
            else []
        )
        rankings = dict(zip(map(id, read), found, strict=True))
        changed = []
        for draft, query in posts:
            if not ((own := rankings.get(id(query))) or self._lowercases):
                continue
            draft.doc.track_changes()
            is_corrected = own and self._apply(draft, self._corrections(draft, query, own))
            if is_corrected or (self._lowercases and self._apply(draft, lowercase_edits(draft.doc))):
                changed.append((draft, query))
        return changed

    def _corrections(self, draft: Draft, query: Query, rankings: list[Ranking]) -> list[TokenEdit]:
        edits, free_from = [], 0
        for ranking in rankings:
            best = ranking.candidates[0]
            is_unsure = best.confidence < self.policy.lowest_threshold
            if is_unsure and draft.trace is None and not self._suggester.is_medical(best.words):
                continue
            reason = self.policy.reason_to_leave(query, ranking)
            if draft.trace is not None:
                draft.trace.append(Judged(_as_typed(draft, draft.doc.span(*ranking[:2])), ranking, reason))
            if reason and self._suggester.is_worth_suggesting(best, reason):
                for span in self._unprotected(draft.doc, {draft.doc.span(*ranking[:2]): best}):
                    draft.doubts[_as_typed(draft, span)] = best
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
        has_foreign_words = doc.count_with(FOREIGN)
        allowed = [
            one
            for one in allowed
            if not ((has_foreign_words or touches_a_break(doc, one)) and self._is_skipped(doc, one))
        ]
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

    def _unprotected(self, doc: Doc, doubts: dict[Range, Candidate]) -> dict[Range, Candidate]:
        return {span: best for span, best in doubts.items() if not self.protected.covers(doc, *span)}

    def _is_skipped(self, doc: Doc, proposed: TokenEdit) -> bool:
        edit = proposed.edit
        if edit.kind in NOTATION or edit.evidence.get("rule") in self._user_rules:
            return False
        # An edit to a gap goes by the word after it.
        return reason_to_skip(doc, proposed.first if edit.original[0].isalnum() else proposed.last) is not None

    def _result(self, draft: Draft, counts: CountsView) -> Result:
        text, cut = draft.request.text, draft.budget.cut
        suggestions = as_suggestions(text, draft.doubts, draft.edits) if draft.doubts else ()
        is_decided = False
        if self._decisions:
            is_decided, suggestions = self._apply_decisions(draft, suggestions)
        if is_decided or cut is not None:
            draft.doc = Doc(apply_edits(text, draft.edits), self.vocab, draft.request.links)
        unknown = _count_unvouched(draft.unknown, counts) if draft.unknown else 0
        return Result(
            text=text,
            normalized=draft.doc.text,
            edits=tuple(draft.edits),
            language=draft.language,
            words=draft.words,
            unknown_before=unknown,
            unknown_after=_count_unvouched(_unknown_words(draft.doc), counts) if draft.edits else unknown,
            vocabulary=draft.vocabulary,
            uncorrected_from=cut,
            suggestions=suggestions,
            mentions=self._mentions(self._matcher, draft) if self._matcher else (),
            is_watched=self._matcher is not None,
            produced_by=self.manifest["produced_by"],
        )

    def _mentions(self, matcher: Matcher, draft: Draft) -> tuple[Mention, ...]:
        found, community = matcher.with_edits(draft.request.text, draft.mentions, draft.edits), draft.request.community
        if not (found and self._decisions):
            return found
        return tuple(one for one in found if not self._decisions.rejects_mention(one.written, one.term, community))

    def _apply_decisions(self, draft: Draft, suggestions: Iterable[Suggestion]) -> tuple[bool, tuple[Suggestion, ...]]:
        """Applies them to the finished edits and suggestions, since those are what a reviewer saw.

        Returns whether the edits have changed, and the suggestions that are still undecided.
        """
        community, edits, undecided = draft.request.community, list(draft.edits), []
        for one in suggestions:
            if self._decisions.on(one.original, one.replacement, community):
                kind = draft.doubts[one.start, one.end].kind
                edits.append(Edit(one.start, one.end, one.original, one.replacement, kind, 1.0, {"rule": "accepted"}))
            else:
                undecided.append(one)
        edits.sort(key=attrgetter("start"))
        decided = [self._decisions.applied_to(edit, community) for edit in edits]
        draft.rejected = [edit for edit, made in zip(edits, decided, strict=True) if made is None]
        has_changed, draft.edits = decided != draft.edits, [edit for edit in decided if edit]
        return has_changed, tuple(undecided)


def _as_typed(draft: Draft, span: Range) -> Range:
    """Carries a span of the edited text back to the text as typed."""
    typed, edited = ranges_of(draft.edits)
    return carry(*span, edited, typed)


def _unknown_words(doc: Doc) -> list[str]:
    return [doc.words[at] for at in doc.unknown_positions()] if doc.count_with(UNKNOWN) else []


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
