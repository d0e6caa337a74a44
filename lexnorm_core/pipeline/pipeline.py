"""Builds the stages, and takes a batch of posts through them."""

from collections.abc import Collection, Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountLog, CountsView
from lexnorm_core.decisions import Decisions
from lexnorm_core.lexicon.additions import lexicon_with_words, words_of
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.mentions.watch_list import WatchList, phrases_among, real_names
from lexnorm_core.methods.by_name import Models, build_method
from lexnorm_core.methods.default.default import DefaultMethod
from lexnorm_core.methods.default.ranker import shipped_ranker
from lexnorm_core.methods.protocol import Method
from lexnorm_core.options import Options
from lexnorm_core.pipeline.deciding import Decided, Decider
from lexnorm_core.pipeline.editing import Edited, Editor, Judged
from lexnorm_core.pipeline.guard import Guard
from lexnorm_core.pipeline.manifest import manifest_of
from lexnorm_core.pipeline.reading import Reader, Reading, Request
from lexnorm_core.pipeline.results import result_of
from lexnorm_core.pipeline.suggestions import Suggester
from lexnorm_core.pipeline.watching import Watched, Watcher
from lexnorm_core.policy.policy import Policy
from lexnorm_core.ranking import Query
from lexnorm_core.resources import Resources
from lexnorm_core.result import Mention, Result
from lexnorm_core.rules.protected_words import ProtectedWords
from lexnorm_core.rules.rule_set import RuleSet
from lexnorm_core.text.edits import CORRECTIONS
from lexnorm_core.tokens.vocab import Vocab


class Findings(NamedTuple):
    """What the stages found in each post of a batch."""

    edited: list[Edited]
    decided: list[Decided]
    results: list[Result]


class Pipeline:
    def __init__(
        self,
        options: Options,
        counts: Counts,
        lexicon: Lexicon | None = None,
        settings: Mapping[str, Any] | None = None,
        also_watched: WatchList | None = None,
    ) -> None:
        """`lexicon` stands in for the shipped one, in experiments. `settings` are the caller's, for the manifest.

        The names in `also_watched` get mentions too, but change no edit.
        """
        self._options = options
        self._settings = settings or {}
        self._counts = counts
        watched = options.watched
        # A watched name is a real name.
        names = real_names(watched)
        drugs = words_of([*options.drug_names, *names])
        terms = words_of(options.terms)
        self.lexicon = lexicon or lexicon_with_words(drugs, terms)
        resources = Resources(self.lexicon)
        rules = RuleSet(options, resources)
        self.vocab = Vocab(self.lexicon, rules.has_rule)
        models = Models(options.model, options.vectors, options.language_model)
        self._method = method = build_method(options.method, resources, models)
        # Mentions and suggestions are the ranker's work, also where a published method makes the edits.
        ranker = method if isinstance(method, DefaultMethod) else DefaultMethod(resources, shipped_ranker())
        self.policy = Policy(self.lexicon, _thresholds(options, method), is_published=ranker is not method)
        self.protected = ProtectedWords(options, resources, drugs | terms, phrases_among(names))
        self.manifest = manifest_of(options, options.protected, self._settings)
        self._decisions = Decisions(options.decisions)

        self.reader = Reader(self.vocab)
        guard = Guard(options, self.protected)
        self._editor = Editor(rules, method, self.policy, guard, lowercases="lowercase" in options.kinds)
        self.ranker = ranker
        self._suggester = Suggester(ranker, self.vocab, self.protected, is_on=self.policy.is_on)
        self._decider = Decider(self._decisions, watched)
        searched = watched | (also_watched or {})
        self.watcher = Watcher(searched, options, resources, ranker, self._decisions) if searched else None

    def protect(self, entries: Collection[str]) -> None:
        self.protected.replace(entries)
        self.manifest = manifest_of(self._options, entries, self._settings)

    def normalize(self, requests: Sequence[Request]) -> list[Result]:
        """Raises `PostLimitError` if a post is past a limit."""
        readings = self.reader.read(requests)
        return self.run(readings, self.views(readings)).results

    def views(self, readings: Sequence[Reading], log: CountLog | None = None) -> list[CountsView]:
        """With a `log` of these posts' own counts, each sees the counts as they were before it."""
        return [
            CountsView(self._counts, self.lexicon, reading.request.community, log, number)
            for number, reading in enumerate(readings)
        ]

    def run(self, readings: Sequence[Reading], views: Sequence[CountsView], *, judges_all: bool = False) -> Findings:
        """Takes posts that `reader` has read through the other stages. Raises `PostLimitError` as `normalize` does."""
        edited = self._editor.edit(readings, views, judges_all=judges_all)
        suggestions = self._suggester.suggest(readings, edited)
        decided = [
            self._decider.decide(reading.request, post.edits, of_post)
            for reading, post, of_post in zip(readings, edited, suggestions, strict=True)
        ]
        watched = self.watcher.find(readings, views, decided) if self.watcher else [Watched(None)] * len(readings)
        fingerprint = self.manifest["produced_by"]
        results = [
            result_of(*found, fingerprint) for found in zip(readings, views, edited, decided, watched, strict=True)
        ]
        return Findings(edited, decided, results)

    def may_name(self, readings: Sequence[Reading]) -> list[bool]:
        """Says of each post whether it may name a watched product. Only those need to be run, to find all mentions."""
        return self.watcher.may_name(readings) if self.watcher else [False] * len(readings)

    def mentions_in(self, requests: Sequence[Request]) -> list[Sequence[Mention]]:
        """Returns each post's mentions. It corrects only the posts that may have one."""
        readings = self.reader.read(requests)
        are_wanted = self.may_name(readings)
        wanted = list(compress(readings, are_wanted))
        results = iter(self.run(wanted, self.views(wanted)).results)
        return [next(results).mentions if is_wanted else () for is_wanted in are_wanted]

    def rankings(self, texts: Sequence[str]) -> list[list[Judged]]:
        """Returns all that the method makes of each text as it stands, with no rule applied."""
        counts = CountsView(self._counts, self.lexicon)
        queries = [Query(reading.doc, counts) for reading in self.reader.read([Request(text) for text in texts])]
        return [
            [
                Judged(query.doc.span(one.first, one.last), one, self.policy.reason_to_leave(query, one))
                for one in rankings
            ]
            for query, rankings in zip(queries, self._method.rank(queries, 0.0), strict=True)
        ]


def _thresholds(options: Options, method: Method) -> dict[str, float]:
    """Returns the least confidence for each kind of correction that is switched on."""
    kinds = CORRECTIONS & options.kinds
    if options.min_confidence is not None:
        return dict.fromkeys(kinds, options.min_confidence)
    return {kind: method.min_confidence.get(kind, 0.0) for kind in kinds}
