"""The spellings that people use for a term."""

from collections import Counter
from math import log
from typing import NamedTuple

from rapidfuzz.distance import OSA
from rapidfuzz.process import extract

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountsView
from lexnorm_core.language.sounds import sound
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, MEDICAL
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.spelling.candidates import CandidateFinder

# The term is given the benefit of the doubt over other readings, in nats: a keyword filter is after recall.
_HEAD_START = 2.0
_MIN_CLIPPED_LENGTH, _OWN_WORD_ZIPF = 3, 3.3


class Variant(NamedTuple):
    spelling: str
    posts: int
    #: Whether it is the beginning of the term, as "sema" is of "semaglutide".
    clipped: bool = False


def find_variants(term: str, counts: Counts, lexicon: Lexicon | None = None) -> list[Variant]:
    """Returns the term itself, if it is used, its misspellings and its clipped forms, most used first."""
    lexicon = lexicon or default_lexicon()
    finder, view = CandidateFinder(lexicon), CountsView(counts, lexicon)
    near = extract(term, list(counts.total), scorer=OSA.distance, score_cutoff=min(4, len(term) // 2), limit=None)
    spellings = [
        word for word, distance, _ in near if not distance or _stands_for(word, term, distance, lexicon, view, finder)
    ]
    clipped = [
        word for word in _beginnings(term) if word not in spellings and _is_short_for(word, term, lexicon, counts.total)
    ]
    found = [Variant(word, counts.total[word], word in clipped) for word in spellings + clipped]
    return sorted(found, key=lambda one: (-one.posts, one.spelling))


def _beginnings(term: str) -> list[str]:
    """Returns the beginnings of a term, with their plurals."""
    stems = [term[:length] for length in range(_MIN_CLIPPED_LENGTH, len(term) - 1)]
    return list(dict.fromkeys([*stems, *(f"{stem}s" for stem in stems)]))


def _is_short_for(word: str, term: str, lexicon: Lexicon, posts: Counter[str]) -> bool:
    """Returns whether a form is in use, is no word itself, and stands for this term more than for any other."""
    is_own_word = lexicon.has(word, ENGLISH) or lexicon.zipf_of(word) >= _OWN_WORD_ZIPF
    is_other_drug = lexicon.substance_of(word) and not lexicon.same_drug(word, term)
    if not posts[word] or is_own_word or is_other_drug:
        return False
    stem = word if term.startswith(word) else word[:-1]
    longer = [other for other in posts if other.startswith(stem) and len(other) > len(stem) + 1]
    rivals = [other for other in longer if lexicon.has(other, DRUG | MEDICAL) and other.rstrip("s") != term]
    return all(posts[other] <= posts[term] or lexicon.same_drug(other, term) for other in rivals)


def _stands_for(
    word: str, term: str, distance: float, lexicon: Lexicon, counts: CountsView, finder: CandidateFinder
) -> bool:
    if word in lexicon.trusted:
        is_same_drug = lexicon.same_drug(word, term) and not lexicon.flags_of(word) & ENGLISH
        american = tables.british_spellings()
        return is_same_drug or american.get(word, word) == american.get(term, term)
    if meant := tables.misspellings().get(word):
        return meant == term
    if distance > max(1, len(term) // 3) + (sound(word) == sound(term)):
        return False
    own = lexicon.typos.score(term, word) + log(counts.frequency(term) + 5) + _HEAD_START
    others = [
        option
        for option in (*finder.listed([word])[0], *finder.learned(word, counts))
        if not lexicon.same_drug(option.words, term)
    ]
    return all(
        option.words == term or option.typo_score + log(option.weight + counts.posts(option.words)) < own
        for option in others
    )
