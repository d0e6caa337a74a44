"""The evidence on a word that no list vouches for."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache, partial
from math import log
from typing import NamedTuple

from lexnorm_core.lexicon.ngrams import Fit
from lexnorm_core.ranking.context import A_DRUG, A_NAME, A_TERM, UNLISTED, Window, window_of, windows_of_pair
from lexnorm_core.ranking.default.candidates import CandidateFinder, Option
from lexnorm_core.ranking.default.evidence.setting import Setting, SettingEvidence, live_posts, surplus
from lexnorm_core.ranking.default.evidence.spelling import Respelling, Typed, describe_respelling, describe_typed
from lexnorm_core.ranking.default.network import Question, leads
from lexnorm_core.ranking.leaving.unasked import is_acronym
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.text.casing import inner_capital
from lexnorm_core.text.document import NUMBER, STOP, Document

_NO_FIT = Fit(1.0, 1.0, 0.0, 0.0)
_CACHED_WORDS = 10_000
# Past this, how often a word is written says nothing more, and a busy stream would leave the fitted range.
_MOST_POSTS = log(2000)
_TRIGRAM_SHARE = 0.7
_NO_RIVAL, _MOST_LEAD = -25.0, 10.0


class Use(NamedTuple):
    """This use of the word."""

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

    fit_left: float  # by the trigram model
    fit_right: float
    fit_far_left: float
    fit_far_right: float
    context_fit: float  # by the context model
    context_known: float  # it is in that model's vocabulary
    in_post: float
    name_case: float  # its usual case agrees with the case as typed
    split_at_capital: float


class Counted(NamedTuple):
    """The posts that hold the word as typed."""

    typed_posts: float  # in the background and the counts together
    typed_live: float  # in the counts alone, and in those of the writer's community
    typed_here: float


class Chances(NamedTuple):
    """The posts that hold the candidate, and the odds that follow."""

    posts: float
    posts_ratio: float
    meant_live: float
    meant_surplus: float
    odds: float  # against the word as typed, with each model of the context
    context_odds: float


class Standing(NamedTuple):
    """The candidate's two odds, less those of its best rival."""

    behind_best: float
    context_lead: float


_ROW = (Typed, Setting, Use, Counted, Respelling, Placing, Chances, Standing)
FEATURES = tuple(name for part in _ROW for name in part._fields)


class Suspicion(NamedTuple):
    position: int
    options: list[Option]
    window: Window


class Studied(NamedTuple):
    option: Option
    respelling: Respelling
    placing: Placing


class Study(NamedTuple):
    position: int
    window: Window
    typed: Typed
    use: Use
    #: By the candidate's words.
    options: dict[str, Studied]


class NonwordEvidence:
    def __init__(self, knowledge: Knowledge, finder: CandidateFinder) -> None:
        self._knowledge, self._lexicon, self._context = knowledge, knowledge.lexicon, knowledge.context
        self._finder = finder
        self._typed = lru_cache(_CACHED_WORDS)(partial(describe_typed, self._lexicon))
        self._respelling = lru_cache(_CACHED_WORDS)(partial(describe_respelling, self._lexicon))

    def suspect(self, document: Document, position: int) -> tuple[Suspicion, Sequence[Window]] | None:
        if is_acronym(document, position):
            return None
        options = [*self._finder.listed(document.words[position]), *self._finder.at_capital(document.written(position))]
        windows = [window := window_of(document, position, position)]
        for option in options:
            if " " in option.words:
                windows += windows_of_pair(window, *_ends(option.words))
        return Suspicion(position, options, window), windows

    def study(self, document: Document, suspicion: Suspicion, unknown: Sequence[int]) -> Study:
        position, options, window = suspicion
        use = self._use(document, position, window, unknown)
        studied = {option.words: self._study_option(document, position, window, use, option) for option in options}
        return Study(position, window, self._typed(document.words[position]), use, studied)

    def ask(self, document: Document, study: Study, settings: SettingEvidence) -> Question | None:
        position, window, typed, use, listed = study
        knowledge, word, community = self._knowledge, document.words[position], document.community
        learned = self._finder.learned(word)
        options = listed | {one.words: self._study_option(document, position, window, use, one) for one in learned}
        if not options:
            return None
        typed_posts = log(knowledge.frequency(word, community) + 0.5)
        counted = Counted(
            typed_posts=min(typed_posts, _MOST_POSTS / 2),
            typed_live=live_posts(knowledge, word),
            typed_here=live_posts(knowledge, word, community),
        )
        chances = [self._chances(studied, typed_posts, use, community) for studied in options.values()]
        standings = map(
            Standing,
            leads([one.odds for one in chances], _NO_RIVAL, _MOST_LEAD),
            leads([one.context_odds for one in chances], _NO_RIVAL, _MOST_LEAD),
        )
        of_word = typed + settings.apart_from(word) + use + counted
        rows = [
            of_word + studied.respelling + studied.placing + chance + standing
            for studied, chance, standing in zip(options.values(), chances, standings, strict=True)
        ]
        return Question(position, position, list(options), rows)

    def _use(self, document: Document, position: int, window: Window, unknown: Sequence[int]) -> Use:
        word, written = document.words[position], document.written(position)
        _, before, after, _ = document.context(position, position)
        gap_before, gap_after = document.gaps[position : position + 2]
        upper, title = written.isupper(), written[0].isupper() and written[1:].islower()
        shouted, is_alone = upper and document.is_shouted(position), len(document.words) == 1

        def place(word_class: str) -> float:
            return 0.0 if is_alone else self._context.fit(window, word_class)

        return Use(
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
            unknown_neighbours=bisect_right(unknown, position + 1) - bisect_left(unknown, position - 1) - 1,
            unknown_share=(len(unknown) - 1) / (len(document.words) + 5),
            place_unlisted=place(UNLISTED),
            place_drug=place(A_DRUG),
            place_term=place(A_TERM),
            place_name=place(A_NAME),
        )

    def _study_option(self, document: Document, position: int, window: Window, use: Use, option: Option) -> Studied:
        lexicon, written, parts = self._lexicon, document.written(position), option.words.split()
        fit, context_fit = _NO_FIT, 1.0
        if not use.alone:
            ids = lexicon.ngram_ids(parts)
            fit = lexicon.ngrams.fit_of(lexicon.ngram_ids(document.context(position, position)), ids[0], ids[-1])
            context_fit = self._context_fit(window, option.words)
        respelling = self._respelling(document.words[position], option)
        placing = Placing(
            fit_left=fit.left,
            fit_right=fit.right,
            fit_far_left=fit.far_left,
            fit_far_right=fit.far_right,
            context_fit=context_fit,
            context_known=all(map(self._context.knows, parts)),
            in_post=option.words in document.vocabulary,
            name_case=(use.title_inside - 0.5 * written.islower()) * (respelling.capitalized - 0.3),
            split_at_capital=len(parts) > 1 and inner_capital(written) == len(parts[0]),
        )
        return Studied(option, respelling, placing)

    def _context_fit(self, window: Window, words: str) -> float:
        if " " in words:
            return min(self._context.fits_of_pair(window, *_ends(words)))
        return self._context.fit(window, words)

    def _chances(self, studied: Studied, typed_posts: float, use: Use, community: str | None) -> Chances:
        knowledge, (option, _, placing) = self._knowledge, studied
        live = knowledge.frequency(option.words, community) - self._lexicon.weight_of(option.words)
        posts = log(option.weight + live + 0.05)
        prior_odds = option.typo_score + posts - typed_posts
        trigram_fit = placing.fit_left + placing.fit_right + placing.fit_far_left + placing.fit_far_right
        return Chances(
            posts=min(posts, _MOST_POSTS),
            posts_ratio=posts - typed_posts,
            meant_live=live_posts(knowledge, option.words),
            meant_surplus=0.0 if " " in option.words else surplus(knowledge, option.words, community),
            odds=prior_odds + _TRIGRAM_SHARE * trigram_fit,
            context_odds=prior_odds + placing.context_fit - use.place_unlisted,
        )


def _ends(words: str) -> tuple[str, str]:
    return words.partition(" ")[0], words.rpartition(" ")[2]
