"""The evidence on a word that no list vouches for."""

from collections.abc import Iterator
from functools import lru_cache, partial
from math import log
from typing import NamedTuple

from lexnorm_core.lexicon.ngrams import Fit
from lexnorm_core.ranking.context import A_DRUG, A_NAME, A_TERM, UNLISTED, Window, window_of
from lexnorm_core.ranking.default.candidates import CandidateFinder, Option
from lexnorm_core.ranking.default.evidence.setting import Setting, SettingEvidence, live_posts, surplus
from lexnorm_core.ranking.default.evidence.spelling import Respelling, Typed, describe_respelling, describe_typed
from lexnorm_core.ranking.default.network import Question, leads
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.text.casing import inner_capital
from lexnorm_core.text.document import NUMBER, STOP, Document

_NO_FIT = Fit(1.0, 1.0, 0.0, 0.0)
_CACHED_WORDS = 30_000
# Past this, how often a word is written says nothing more, and a busy stream would leave the fitted range.
_MOST_POSTS = log(2000)
_TRIGRAM_SHARE = 0.7
_NO_RIVAL, _MOST_LEAD = -25.0, 10.0


class Use(NamedTuple):
    """This use of the word."""

    typed_posts: float  # in the background and the counts together
    typed_live: float  # in the counts alone, and in those of the writer's community
    typed_here: float
    title_inside: float  # capitalized, inside a sentence or at its start
    title_start: float
    acronym: float
    shouted: float
    mixed_case: float
    beside_capital: float  # a neighbour is capitalized inside the sentence
    after_number: float
    before_number: float
    joined: float  # by punctuation, to a neighbour
    enclosed: float  # in quotation marks or brackets
    cut_off: float  # the post, or an ellipsis, ends right after it
    alone: float
    repeated: float
    unknown_neighbours: float
    unknown_share: float
    # How well the context model thinks that a rare word of each class would fit here.
    place_unlisted: float
    place_drug: float
    place_term: float
    place_name: float


class Placing(NamedTuple):
    """The candidate in this place."""

    posts: float
    posts_ratio: float
    meant_live: float
    meant_surplus: float
    fit_left: float  # by the trigram model
    fit_right: float
    fit_far_left: float
    fit_far_right: float
    context_fit: float  # by the context model
    context_known: float  # it is in that model's vocabulary
    in_post: float
    name_case: float  # its usual case agrees with the case as typed
    split_at_capital: float
    odds: float  # against the word as typed, with each model of the context
    context_odds: float


class Standing(NamedTuple):
    """The candidate's two odds, less those of its best rival."""

    behind_best: float
    context_lead: float


FEATURES = (*Typed._fields, *Respelling._fields, *Setting._fields, *Use._fields, *Placing._fields, *Standing._fields)


class NonwordEvidence:
    def __init__(self, knowledge: Knowledge, finder: CandidateFinder) -> None:
        self._knowledge, self._lexicon, self._context = knowledge, knowledge.lexicon, knowledge.context
        self._finder = finder
        self._typed = lru_cache(_CACHED_WORDS)(partial(describe_typed, self._lexicon))
        self._respelling = lru_cache(_CACHED_WORDS)(partial(describe_respelling, self._lexicon))

    def questions(self, document: Document, unknown: list[int], settings: SettingEvidence) -> Iterator[Question]:
        places = set(unknown)
        for position in unknown:
            word, written = document.words[position], document.written(position)
            # A short word in capitals, among words that are not, is an acronym.
            if len(word) < 2 or (len(word) < 5 and written.isupper() and not document.is_shouted(position)):
                continue
            found = (*self._finder.listed(word), *self._finder.learned(word), *self._finder.at_capital(written))
            if options := {option.words: option for option in found}:
                rows = self._rows(document, position, list(options.values()), places, settings.apart_from(word))
                yield Question(position, position, list(options), rows)

    def _rows(
        self, document: Document, position: int, options: list[Option], unknown: set[int], setting: Setting
    ) -> list[tuple[float, ...]]:
        word, window = document.words[position], window_of(document, position, position)
        use = self._use(document, position, window, unknown)
        placings = [self._placing(document, position, window, use, option) for option in options]
        standings = map(
            Standing,
            leads([placing.odds for placing in placings], _NO_RIVAL, _MOST_LEAD),
            leads([placing.context_odds for placing in placings], _NO_RIVAL, _MOST_LEAD),
        )
        return [
            self._typed(word) + self._respelling(word, option) + setting + use + placing + standing
            for option, placing, standing in zip(options, placings, standings, strict=True)
        ]

    def _use(self, document: Document, position: int, window: Window, unknown: set[int]) -> Use:
        word, written, community = document.words[position], document.written(position), document.community
        _, before, after, _ = document.context(position, position)
        gap_before, gap_after = document.gaps[position : position + 2]
        upper, title = written.isupper(), written[0].isupper() and written[1:].islower()
        shouted, is_alone = upper and document.is_shouted(position), len(document.words) == 1

        def place(word_class: str) -> float:
            return 0.0 if is_alone else self._context.fit(window, word_class)

        return Use(
            typed_posts=min(log(self._knowledge.frequency(word, community) + 0.5), _MOST_POSTS / 2),
            typed_live=live_posts(self._knowledge, word),
            typed_here=live_posts(self._knowledge, word, community),
            title_inside=title and before != STOP,
            title_start=title and before == STOP,
            acronym=upper and not shouted,
            shouted=shouted,
            mixed_case=not (upper or title or written.islower()),
            beside_capital=document.is_beside_capital(position, position),
            after_number=before == NUMBER,
            before_number=after == NUMBER,
            joined=any(document.joiners(position, position)),
            enclosed=gap_before.endswith(tuple("\"“'‘(")) and gap_after.startswith(tuple("\"”')")),
            cut_off=gap_after.startswith(("…", "...")) or not gap_after,
            alone=is_alone,
            repeated=document.repeats(word),
            unknown_neighbours=(position - 1 in unknown) + (position + 1 in unknown),
            unknown_share=(len(unknown) - 1) / (len(document.words) + 5),
            place_unlisted=place(UNLISTED),
            place_drug=place(A_DRUG),
            place_term=place(A_TERM),
            place_name=place(A_NAME),
        )

    def _placing(self, document: Document, position: int, window: Window, use: Use, option: Option) -> Placing:
        knowledge, lexicon, community = self._knowledge, self._lexicon, document.community
        word, written, parts = document.words[position], document.written(position), option.words.split()
        live = knowledge.frequency(option.words, community) - lexicon.weight_of(option.words)
        posts = log(option.weight + live + 0.05)
        posts_ratio = posts - log(knowledge.frequency(word, community) + 0.5)
        fit, context_fit = _NO_FIT, 1.0
        if not use.alone:
            ids = lexicon.ngram_ids(parts)
            fit = lexicon.ngrams.fit_of(lexicon.ngram_ids(document.context(position, position)), ids[0], ids[-1])
            context_fit = self._context_fit(window, parts)
        capitalized = self._respelling(word, option).capitalized
        return Placing(
            posts=min(posts, _MOST_POSTS),
            posts_ratio=posts_ratio,
            meant_live=live_posts(knowledge, option.words),
            meant_surplus=surplus(knowledge, option.words, community) if len(parts) == 1 else 0.0,
            fit_left=fit.left,
            fit_right=fit.right,
            fit_far_left=fit.far_left,
            fit_far_right=fit.far_right,
            context_fit=context_fit,
            context_known=all(map(self._context.knows, parts)),
            in_post=option.words in document.vocabulary,
            name_case=(use.title_inside - 0.5 * written.islower()) * (capitalized - 0.3),
            split_at_capital=len(parts) > 1 and inner_capital(written) == len(parts[0]),
            odds=option.typo_score + posts_ratio + _TRIGRAM_SHARE * sum(fit),
            context_odds=option.typo_score + posts_ratio + context_fit - use.place_unlisted,
        )

    def _context_fit(self, window: Window, parts: list[str]) -> float:
        if len(parts) == 1:
            return self._context.fit(window, parts[0])
        return min(self._context.fits_of_pair(window, parts[0], parts[-1]))
