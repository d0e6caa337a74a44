"""The stage that finds the mentions of watched products."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, takewhile
from operator import attrgetter
from typing import NamedTuple

from lexnorm_core.counts.view import CountsView
from lexnorm_core.decisions import Decisions
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.mentions import scorer
from lexnorm_core.mentions.sightings import Sighting, Spotter
from lexnorm_core.mentions.watch_list import WatchList, words_of_name
from lexnorm_core.mentions.word_matcher import Form
from lexnorm_core.methods.default.default import DefaultMethod
from lexnorm_core.options import Options
from lexnorm_core.pipeline.deciding import Decided
from lexnorm_core.pipeline.reading import Reading
from lexnorm_core.resources import Resources
from lexnorm_core.result import Mention
from lexnorm_core.rules.table_rule import read_rules
from lexnorm_core.text.edits import CORRECTIONS, NOTATION, Edit
from lexnorm_core.text.offsets import Range
from lexnorm_core.text.scripts import ENGLISH_CODE

#: A less likely mention is not reported.
MIN_MENTION_CONFIDENCE = 0.05
#: The confidence in a name whose letters are all there, but that an exact search would miss.
INTACT_CONFIDENCE = 0.99


class Watched(NamedTuple):
    #: In order, or None if nothing is watched.
    mentions: list[Mention] | None
    #: Those that a reviewer has rejected.
    rejected: Sequence[Mention] = ()


class Watcher:
    def __init__(
        self, watched: WatchList, options: Options, resources: Resources, method: DefaultMethod, decisions: Decisions
    ) -> None:
        self.spotter = Spotter(watched, resources)
        self._exact = {(term, name.lower()) for term, names in watched.items() for name in names}
        self._method = method
        self._decisions = decisions
        #: The words that look like no name, but that an edit may turn into one.
        self._leads = {
            word
            for written, replacement in _known_edits(options, resources.lexicon)
            if self.spotter.terms_in(words_of_name(replacement))
            for word in words_of_name(written)
        }

    def may_name(self, readings: Sequence[Reading]) -> list[bool]:
        """Says of each post whether it may have a mention. That takes far less work than editing it."""
        sightings = self.spotter.find([reading.doc for reading in readings])
        return [
            bool(own) or not self._leads.isdisjoint(reading.doc.words)
            for reading, own in zip(readings, sightings, strict=True)
        ]

    def find(
        self, readings: Sequence[Reading], views: Sequence[CountsView], decided: Sequence[Decided]
    ) -> list[Watched]:
        all_sightings = self.spotter.find([reading.doc for reading in readings])
        sightings = [
            [one for one in of_post if one.match.form is Form.INTACT or not _is_settled(one, post.edits)]
            for of_post, post in zip(all_sightings, decided, strict=True)
        ]
        doubtful = [
            scorer.Seen(sighting, counts, reading.language != ENGLISH_CODE)
            for reading, counts, of_post in zip(readings, views, sightings, strict=True)
            for sighting in of_post
            if sighting.match.form is not Form.INTACT
        ]
        confidences = iter(scorer.confidences(self._method, doubtful))
        found = []
        for reading, of_post, post in zip(readings, sightings, decided, strict=True):
            text = reading.request.text
            mentions = self._brought_out(text, post.edits)
            for sighting in of_post:
                is_intact = sighting.match.form is Form.INTACT
                confidence = INTACT_CONFIDENCE if is_intact else next(confidences)
                mentions.append(self._mention(sighting.term, text, sighting.span, confidence))
            found.append(self._reported(mentions, reading.request.community) if mentions else Watched([]))
        return found

    def _brought_out(self, text: str, edits: Iterable[Edit]) -> list[Mention]:
        """Returns the names that edits have put in, as "singular" becomes Singulair and "mtx" methotrexate."""
        found = []
        for edit in edits:
            if edit.kind in NOTATION or edit.kind == "contraction":
                continue
            if terms := self.spotter.terms_in(words_of_name(edit.replacement)):
                new = terms - self.spotter.terms_in(words_of_name(edit.original))
                found += [self._mention(term, text, (edit.start, edit.end), edit.confidence) for term in new]
        return found

    def _mention(self, term: str, text: str, span: Range, confidence: float) -> Mention:
        written = text[slice(*span)]
        is_exact = (term, written.lower()) in self._exact
        return Mention(term, *span, written, 1.0 if is_exact else confidence, is_exact)

    def _reported(self, mentions: list[Mention], community: str | None) -> Watched:
        """Keeps the surest of a product's mentions that overlap, unless it is too unsure."""
        kept: list[Mention] = []
        ends: dict[str, int] = {}
        for one in sorted(mentions, key=lambda one: (one.start, -one.confidence, -one.end, one.term)):
            if one.confidence >= MIN_MENTION_CONFIDENCE and one.start >= ends.get(one.term, 0):
                kept.append(one)
                ends[one.term] = one.end
        rejected = [one for one in kept if self._decisions.rejects_mention(one.written, one.term, community)]
        return Watched([one for one in kept if one not in rejected], rejected)


def _is_settled(sighting: Sighting, edits: Sequence[Edit]) -> bool:
    """Returns whether a correction has already said what the word is, so that the scorer need not be asked.

    "devistation" has become "devastation", and so is no Evista. "humera" has become the name, which is a mention.
    """
    start, end = sighting.readable.as_typed(sighting.word_span)
    first = bisect_right(edits, start, key=attrgetter("end"))
    for edit in takewhile(lambda edit: edit.start < end, islice(edits, first, None)):
        words = words_of_name(edit.replacement)
        is_kept = any(
            word.removesuffix("'s").removesuffix("s") == sighting.match.name.removesuffix("s") for word in words
        )
        is_another = not is_kept and "".join(words) != sighting.match.name
        is_the_name = words == [sighting.match.name] and not sighting.is_in_phrase
        if edit.kind in CORRECTIONS and (is_another or is_the_name):
            return True
    return False


def _known_edits(options: Options, lexicon: Lexicon) -> Iterator[tuple[str, str]]:
    """Yields what is written, and what it may become, for the edits that do not go by spelling."""
    yield from options.corrections.items()
    yield from options.abbreviations.items()
    yield from ((one.written, one.retyped or one.replacement) for one in options.decisions)
    yield from ((rule.written, rule.replacement) for name in ("abbreviations", "slang") for rule in read_rules(name))
    yield from lexicon.medical_confusions()
