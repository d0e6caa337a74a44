"""The evidence on a word that no list vouches for."""

import re
from collections.abc import Iterator
from functools import lru_cache
from math import log, log1p

from rapidfuzz.distance import Levenshtein, Prefix

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.letters import letter_scores
from lexnorm_core.lexicon.words import DRUG, ENGLISH, LISTED, MEDICAL, PROPER, TRUSTED, sound
from lexnorm_core.ranking.candidates import CandidateFinder, Option
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.ranking.network import Question
from lexnorm_core.text.document import NUMBER, STOP, Document

FEATURES = (
    # The word as typed.
    *("length", "short", "typed_zipf", "typed_listed", "typed_edited", "letter_score", "letter_rate", "worst_letter"),
    *("no_vowel", "affixed_word", "inflected_word", "compound_word"),
    # The candidate.
    *("typo_score", "distance", "relative_distance", "same_sound", "sound_distance", "same_first", "same_last"),
    *(
        "shared_start",
        "length_change",
        "doubling_only",
        "vowels_only",
        "same_letters",
        "clipped",
        "extended",
        "other_ending",
        "split",
    ),
    *("english", "name", "drug", "medical", "zipf", "zipf_gap", "edited", "capitalized", "known_misspelling"),
    # This use of the word.
    *("typed_posts", "title_inside", "title_start", "acronym", "shouted", "mixed_case", "after_number", "joined"),
    *("repeated", "unknown_neighbours", "unknown_share", "chatter"),
    # The candidate in this place.
    *(
        "posts",
        "posts_ratio",
        "fit_left",
        "fit_right",
        "fit_far_left",
        "fit_far_right",
        "in_post",
        "name_case",
    ),
    *("odds", "behind_best"),
)

_squeeze = re.compile(r"(.)\1+").sub
_drop_vowels = re.compile(r"[aeiouy]").sub
_PREFIXES = (
    "un",
    "re",
    "non",
    "pre",
    "post",
    "anti",
    "over",
    "under",
    "de",
    "mis",
    "sub",
    "hyper",
    "hypo",
    "co",
    "semi",
)
_SUFFIXES = ("ish", "y", "ness", "less", "like", "able", "er", "ers", "ly", "ie", "ies", "wise")
# Two words that differ only in these are more likely kin than a word and its misspelling.
_ENDINGS = {
    *_SUFFIXES,
    "",
    "e",
    "s",
    "es",
    "ed",
    "ing",
    "ic",
    "ia",
    "al",
    "ous",
    "ism",
    "ist",
    "is",
    "us",
    "um",
    "a",
    "i",
    "ive",
}
_INFLECTIONS = ("s", "es", "ed", "d", "ing")
_NO_FIT = (1.0, 1.0, 0.0, 0.0)
_CACHED_WORDS = 30_000
# Past this, how often a word is written says nothing more, and a busy stream would leave the fitted range.
_MOST_POSTS = log(2000)


class NonwordEvidence:
    def __init__(self, knowledge: Knowledge, finder: CandidateFinder) -> None:
        self._knowledge = knowledge
        self._lexicon = knowledge.lexicon
        self._finder = finder
        self._letters = self._lexicon.arrays["letters"].data
        self._capitalized = self._lexicon.arrays["capitalized"].data
        self._of_word = lru_cache(_CACHED_WORDS)(self._word_evidence)
        self._of_option = lru_cache(_CACHED_WORDS)(self._option_evidence)

    def questions(self, document: Document, unknown: list[int]) -> Iterator[Question]:
        places = set(unknown)
        for position in unknown:
            word = document.words[position]
            # A short word in capitals, among words that are not, is an acronym.
            if len(word) < 2 or (
                len(word) < 5 and document.written(position).isupper() and not document.is_shouted(position)
            ):
                continue
            options = {option.words: option for option in (*self._finder.listed(word), *self._finder.learned(word))}
            if options:
                neighbours = (position - 1 in places) + (position + 1 in places)
                crowding = (neighbours, (len(unknown) - 1) / (len(document.words) + 5))
                yield self._question(document, position, list(options.values()), crowding)

    def _question(
        self, document: Document, position: int, options: list[Option], crowding: tuple[float, float]
    ) -> Question:
        lexicon, frequency, community = self._lexicon, self._knowledge.frequency, document.community
        word, written = document.words[position], document.written(position)
        context = document.context(position, position)
        context_ids = lexicon.ngram_ids(context)
        is_alone = len(document.words) == 1
        typed_posts = log(frequency(word, community) + 0.5)
        upper, title = written.isupper(), written[0].isupper() and written[1:].islower()
        shouted = upper and document.is_shouted(position)
        title_inside = title and context[1] != STOP
        of_use = (
            min(typed_posts, _MOST_POSTS / 2),
            title_inside,
            title and not title_inside,
            upper and not shouted,
            shouted,
            not (upper or title or written.islower()),
            context[1] == NUMBER,
            any(document.joiners(position, position)),
            len(document.words) < 2000 and document.words.count(word) > 1,
            *crowding,
            document.is_chatter,
        )
        of_word = self._of_word(word)

        partial = []
        for option in options:
            of_option, first, last = self._of_option(word, option)
            live = frequency(option.words, community) - lexicon.weight_of(option.words)
            posts = log(option.weight + live + 0.05)
            fit = _NO_FIT if is_alone else lexicon.ngrams.fit_of(context_ids, first, last)
            odds = option.typo_score + posts - typed_posts + 0.7 * sum(fit)
            name_case = (title_inside - 0.5 * written.islower()) * (of_option[-2] - 0.3)
            in_place = (
                min(posts, _MOST_POSTS),
                posts - typed_posts,
                *fit,
                option.words in document.vocabulary,
                name_case,
            )
            partial.append((odds, of_word + of_option + of_use + in_place))
        best, second, *_ = sorted([odds for odds, _ in partial] + [-25.0], reverse=True)
        rows = [(*row, odds, max(-10, min(10, odds - (second if odds == best else best)))) for odds, row in partial]
        return Question(position, position, [option.words for option in options], rows)

    def _word_evidence(self, word: str) -> tuple[float, ...]:
        lexicon, trusted, familiar = self._lexicon, self._lexicon.trusted, self._lexicon.familiar
        at = lexicon.ids.get(word, 0)
        letters = letter_scores(self._letters, word)
        stems = [word[len(prefix) :] for prefix in _PREFIXES if word.startswith(prefix)]
        stems += [word[: -len(suffix)] for suffix in _SUFFIXES if word.endswith(suffix)]
        inflected = [word[: -len(ending)] for ending in _INFLECTIONS if word.endswith(ending)]
        return (
            min(len(word), 14),
            max(0, 5 - len(word)),
            lexicon.zipf[at],
            lexicon.flags[at] & LISTED > 0,
            log1p(lexicon.edited[at]),
            sum(letters),
            sum(letters) / len(letters),
            min(letters),
            len(_drop_vowels("", word)) == len(word),
            any(len(stem) > 3 and stem in trusted for stem in stems),
            any(len(stem) > 2 and stem in trusted for stem in inflected),
            any(word[:cut] in familiar and word[cut:] in trusted for cut in range(4, len(word) - 3)),
        )

    def _option_evidence(self, word: str, option: Option) -> tuple[tuple[float, ...], int, int]:
        """Also gives the trigram model's ids for the option's first and last word."""
        lexicon, meant = self._lexicon, option.words
        parts = meant.split()
        at = min((lexicon.ids.get(part, 0) for part in parts), key=lexicon.weight.__getitem__)
        flags = lexicon.flags[at]
        shared = Prefix.similarity(word, meant)
        sound_distance = Levenshtein.distance(sound(word), sound(meant))
        evidence = (
            option.typo_score,
            option.distance,
            option.distance / len(word),
            sound_distance == 0,
            min(sound_distance, 3),
            word[0] == meant[0],
            word[-1] == meant[-1],
            min(shared, 6),
            len(meant) - len(word),
            _squeeze(r"\1", word) == _squeeze(r"\1", meant),
            _drop_vowels("", word) == _drop_vowels("", meant),
            sorted(word) == sorted(meant),
            meant.startswith(word),
            word.startswith(meant),
            any(shared - back > 3 and {word[shared - back :], meant[shared - back :]} <= _ENDINGS for back in range(3)),
            len(parts) > 1,
            flags & ENGLISH > 0,
            flags & PROPER > 0,
            flags & DRUG > 0,
            flags & MEDICAL > 0 and flags & TRUSTED > 0,
            lexicon.zipf[at],
            # General text has misspellings too, but far more rarely than the word itself.
            min(3.0, lexicon.zipf[at] - lexicon.zipf_of(word)) if lexicon.zipf_of(word) else 3.0,
            log1p(lexicon.edited[at]),
            self._capitalized[at],
            tables.misspellings().get(word) == meant,
        )
        ids = lexicon.ngram_ids(parts)
        return evidence, ids[0], ids[-1]
