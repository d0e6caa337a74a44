"""Finds the words that an unknown one may stand for: in the lexicon, in the counts, and by splitting it."""

from collections.abc import Sequence
from itertools import pairwise
from math import exp, log
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA

from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH, INFORMAL, TRUSTED, flagged
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.similar import SimilarWords, similarity
from lexnorm_core.lm.ngrams import UNKNOWN_ID
from lexnorm_core.lm.sounds import sound
from lexnorm_core.methods.default.shortlist import Shortlist, shortlists
from lexnorm_core.text.casing import folded, inner_capital
from lexnorm_core.util.memo import BatchMemo

# Of a shortlist, the error model keeps those within this many nats of the best, and of the word being right as typed.
# The longer a word, the less likely that it is near another by chance.
_KEPT = 4
_BEHIND_BEST = 5.5
_BEHIND_TYPED = 7.0
_BEHIND_FOR_A_LETTER = 1.3
# The wide search is for words of this length. It adds this many options, of at least this similarity.
_MIN_WIDE_LENGTH = 5
_WIDE_KEPT = 2
_MIN_SIMILARITY = 0.74
# What a nat of frequency adds to the similarity, in choosing them.
_FREQUENCY_BONUS = 0.01
# The log probability of leaving out a space, and of writing a name of two words as one.
_MISSED_SPACE = log(1e-4)
_JOINED_NAME = log(5e-3)
# The share of a name's uses in which a given everyday word stands beside it.
_BESIDE_A_WORD = 0.02
# What the parts of a split need, by their length.
_TWO_LETTER_ZIPF = 5.5
_THREE_LETTER_WEIGHT = 200
_LONGER_WEIGHT = 20
# A learned word is a candidate if it is in this many posts, this close, and this many times as frequent.
_MIN_POSTS_LEARNED = 5
_LEARNED_REACH = 3
_LEARNED_LEAD = 2
# In nats, how much more often people write a misspelling than the error model expects. It covers 98% of those known.
_MAX_SURPLUS = 9.0
_MAX_MISSPELLING_LEAD = 20
_CACHED_WORDS = 20_000


# A candidate's distance, typo score and weight.
_Measures = tuple[int, float, float]


class Option(NamedTuple):
    """A candidate, before it is ranked."""

    words: str
    distance: int
    #: log P(typed | words).
    typo_score: float
    #: The background's posts that hold the words.
    weight: float
    #: The ids of its first, last and rarest word.
    first_id: int
    last_id: int
    rarest_id: int


class CandidateFinder:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._in_use = SimilarWords(sorted(lexicon.medical_in_use))
        self._listed = BatchMemo(self._search_lexicon, _CACHED_WORDS)
        self._parts = _parts_of_splits(lexicon)

    def find(self, words: Sequence[tuple[str, CountsView]]) -> list[Sequence[Option]]:
        """Returns all the options for each word, which is given as written and with the counts that its post sees."""
        found: list[Sequence[Option]] = []
        lower_case = [folded(written) for written, _ in words]
        for (written, counts), word, listed in zip(words, lower_case, self.listed(lower_case), strict=True):
            others = self._split_at_capital(written) + self._learned(word, listed, counts)
            others += self._learned_splits(word, counts)
            found.append(list({option.words: option for option in (*listed, *others)}.values()) if others else listed)
        return found

    def including(self, options: Sequence[Option], written: str, meant: str) -> Sequence[Option]:
        if any(option.words == meant for option in options):
            return options
        return [*options, self._option(meant, *self._measure(folded(written), meant))]

    def listed(self, words: Sequence[str]) -> list[tuple[Option, ...]]:
        """Returns the options that the lexicon gives for each word. Many words at once cost less for each."""
        return self._listed.of(words)

    def _search_lexicon(self, words: list[str]) -> list[tuple[Option, ...]]:
        # A known misspelling needs no search.
        known = {word: meant for word in words if (meant := tables.misspellings().get(word))}
        found: dict[str, tuple[Option, ...]] = {
            word: (self._option(meant, *self._measure(word, meant)),) for word, meant in known.items()
        }
        if unknown := [word for word in words if word not in known]:
            found.update(
                zip(unknown, map(self._best_options, unknown, shortlists(self._lexicon, unknown)), strict=True)
            )
        wide = [word for word in unknown if _needs_wide_search(word, found[word])]
        for word, similar in self._in_use.find_all(wide).items():
            found[word] += self._most_similar(word, similar, found[word])
        return [found[word] for word in words]

    def _learned(self, word: str, listed: Sequence[Option], counts: CountsView) -> list[Option]:
        """Returns the options among the words that the counts have taught."""
        if not counts.has_learned_words:
            return []
        reach = min(_LEARNED_REACH, len(word) // 3)
        close = [term for term in counts.near(word) if 0 < OSA.distance(word, term) <= reach]
        if _needs_wide_search(word, listed):
            close += [term for term in counts.similar(word) if similarity(word, term) >= _MIN_SIMILARITY]
        if not close:
            return []
        min_posts = max(_MIN_POSTS_LEARNED, _LEARNED_LEAD * counts.frequency(word))
        frequent = sorted({(-similarity(word, term), term) for term in close if counts.posts(term) >= min_posts})
        terms = [term for _, term in frequent[:_KEPT] if not self.is_misspelling(term, counts)]
        return [self._option(term, *self._measure(word, term)) for term in terms]

    def _learned_splits(self, word: str, counts: CountsView) -> list[Option]:
        """Finds a name of two words that is run together, such as "predforte", if the counts have taught its parts."""
        options = []
        for parts in counts.splits(word):
            posts = list(map(counts.posts, parts))
            rare = [part for part in parts if part not in self._lexicon.everyday]
            if min(posts) < _MIN_POSTS_LEARNED or self._parts.issuperset(parts) or not all(map(self._is_part, parts)):
                continue
            if len(rare) == len(parts):
                options.append(self._option(" ".join(parts), 1, _JOINED_NAME, min(posts)))
            elif rare and len(rare[0]) >= _MIN_WIDE_LENGTH:
                options.append(self._option(" ".join(parts), 1, _MISSED_SPACE, min(posts) * _BESIDE_A_WORD))
        return options

    def _is_part(self, word: str) -> bool:
        if word in self._lexicon.everyday:
            return word in self._parts
        # Of two letters, only a short form such as "MS" begins or ends a name.
        is_long_enough = len(word) > 2 or self._lexicon.has(word, INFORMAL)
        return is_long_enough and word not in tables.misspellings()

    def is_misspelling(self, term: str, counts: CountsView) -> bool:
        """Returns whether a word, however often it is written, is a likely slip for a listed or a more frequent one."""
        if self._lexicon.has(term, TRUSTED) or self._lexicon.has(term.removesuffix("'s"), TRUSTED):
            return False
        lexicon = self._lexicon
        posts = counts.posts(term)
        for option in self.listed([term])[0]:
            frequency = option.weight + counts.posts(option.words)
            if _explains(frequency, option.typo_score, posts):
                return True
            # People may misspell a well-known term more often than they spell it.
            is_known_term = option.weight >= _LONGER_WEIGHT and lexicon.is_medical_term(option.words)
            if is_known_term and option.distance == 1 and _MAX_MISSPELLING_LEAD * frequency >= posts:
                return True
        frequent = [other for other in counts.near(term) if counts.posts(other) > posts]
        return any([_explains(counts.posts(other), lexicon.typo_score(other, term), posts) for other in frequent])

    def _best_options(self, word: str, shortlist: Shortlist) -> tuple[Option, ...]:
        respellings = self._respellings(word, self._without_distant_words(word, shortlist))
        found = self._possessives(word) | respellings | self._splits(word)
        # Two spellings of one word would share its confidence. The closer one stays.
        for british in sorted(found.keys() & tables.british_spellings().keys()):
            if (american := tables.british_spellings()[british]) in found and british in found:
                del found[american if found[british][0] < found[american][0] else british]

        scored = sorted([(score + log(weight), meant) for meant, (_, score, weight) in found.items()], reverse=True)
        as_typed = log(self._lexicon.weight_of(word)) - _BEHIND_TYPED - _BEHIND_FOR_A_LETTER * len(word)
        min_score = max(scored[0][0] - _BEHIND_BEST, as_typed) if scored else 0
        kept = [meant for score, meant in scored[:_KEPT] if score >= min_score]
        return tuple([self._option(meant, *found[meant]) for meant in kept])

    def _without_distant_words(self, word: str, shortlist: Shortlist) -> Shortlist:
        """Beside a clinical word that is one edit away and sounds the same, a farther ordinary word is no rival."""
        clinical = self._lexicon.clinical_in_use
        near = [meant for meant, distance, _ in shortlist if distance == 1 and meant in clinical]
        if not (near and sound(word) in map(sound, near)):
            return shortlist
        is_term = self._lexicon.is_medical_term
        return [(meant, distance, weight) for meant, distance, weight in shortlist if distance == 1 or is_term(meant)]

    def _most_similar(self, word: str, similar: list[str], options: tuple[Option, ...]) -> tuple[Option, ...]:
        """Returns the further options among the `similar` drugs and clinical words."""
        scored = [(similarity(word, meant), meant) for meant in similar]
        ranked = [
            (score + _FREQUENCY_BONUS * log(self._lexicon.weight_of(meant)), meant)
            for score, meant in scored
            if score >= _MIN_SIMILARITY
        ]
        best = sorted(ranked, reverse=True)[:_WIDE_KEPT]
        known = [option.words for option in options]
        return tuple([self._option(meant, *self._measure(word, meant)) for _, meant in best if meant not in known])

    def _respellings(self, word: str, shortlist: Shortlist) -> dict[str, _Measures]:
        score = self._lexicon.typo_score
        return {meant: (distance, score(meant, word), weight) for meant, distance, weight in shortlist}

    def _possessives(self, word: str) -> dict[str, _Measures]:
        stem = word.removesuffix("'s")
        if stem == word or len(stem) <= 2:
            return {}
        found = self._respellings(stem, *shortlists(self._lexicon, [stem]))
        return {f"{meant}'s": found[meant] for meant in found if not meant.endswith("s") and "'" not in meant}

    def _splits(self, word: str) -> dict[str, _Measures]:
        """Finds two words that were run together, or else three that people write together."""
        parts = self._parts
        starts = [(word[:cut], word[cut:]) for cut in range(1, len(word)) if word[:cut] in parts]
        splits: list[tuple[str, ...]] = [pair for pair in starts if pair[1] in parts]
        if not splits:
            splits = [phrase for first, rest in starts for phrase in self._phrases(first, rest)]
        return {" ".join(split): self._measure_split(*split) for split in splits}

    def _phrases(self, first: str, rest: str) -> list[tuple[str, ...]]:
        """Returns the ways to cut `rest` in two so that people write all three words together."""
        parts = self._parts
        cuts = [cut for cut in range(1, len(rest)) if rest[cut:] in parts and rest[:cut] in parts]
        phrases = [(first, rest[:cut], rest[cut:]) for cut in cuts]
        return [words for words in phrases if all([self._lexicon.bigram(*pair)[1] for pair in pairwise(words)])]

    def _split_at_capital(self, written: str) -> list[Option]:
        """Finds two words that were glued where the second has its capital. Any two known words will do."""
        if written[1:].islower() or not (cut := inner_capital(written)):
            return []
        parts = folded(written[:cut]), folded(written[cut:])
        if not self._lexicon.trusted.issuperset(parts):
            return []
        return [self._option(" ".join(parts), *self._measure_split(*parts))]

    def _measure_split(self, *parts: str) -> _Measures:
        follows = sum([self._lexicon.bigram(*pair)[0] for pair in pairwise(parts)])
        # One who drops a space is likely to drop the next.
        return len(parts) - 1, _MISSED_SPACE * len(parts) / 2, self._lexicon.weight_of(parts[0]) * exp(follows)

    def _measure(self, word: str, meant: str) -> _Measures:
        if " " in meant and meant.replace(" ", "") == word:
            return self._measure_split(*meant.split())
        return OSA.distance(word, meant), self._lexicon.typo_score(meant, word), self._lexicon.weight_of(meant)

    def _option(self, words: str, distance: int, typo_score: float, weight: float) -> Option:
        if " " not in words:
            at = self._lexicon.ids.get(words, UNKNOWN_ID)
            return Option(words, distance, typo_score, weight, at, at, at)
        ids = self._lexicon.ids_of(words.split())
        rarest = min(ids, key=self._lexicon.weight.__getitem__)
        return Option(words, distance, typo_score, weight, ids[0], ids[-1], rarest)


def _explains(frequency: float, typo_score: float, posts: int) -> bool:
    """Returns whether slips for a word of this frequency can account for another spelling in so many posts."""
    return posts <= frequency * exp(min(0.0, typo_score + _MAX_SURPLUS))


def _parts_of_splits(lexicon: Lexicon) -> frozenset[str]:
    """Returns the words that a split may give. The shorter one is, the more common it must be."""
    flags, lengths, weights = (lexicon.arrays[name] for name in ("flags", "lengths", "weight"))
    is_short_part = (lengths == 2) & flagged(flags, ENGLISH) & (lexicon.arrays["zipf"] > _TWO_LETTER_ZIPF)
    is_long_part = (lengths > 2) & flagged(flags, TRUSTED)
    is_long_part &= weights >= np.where(lengths == 3, _THREE_LETTER_WEIGHT, _LONGER_WEIGHT)
    drugs = [drug for drug in lexicon.drugs_in_use if len(drug) > 4]
    return lexicon.familiar.intersection(["a", "i", *lexicon.word_array[is_short_part | is_long_part], *drugs])


def _needs_wide_search(word: str, options: Sequence[Option]) -> bool:
    """A word that is one edit from a frequent one is seldom anything else."""
    if len(word) < _MIN_WIDE_LENGTH or tables.misspellings().get(word):
        return False
    return not any([one.distance == 1 and one.weight >= _LONGER_WEIGHT and " " not in one.words for one in options])
