"""The spellings that people use for a term."""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

from lexnorm_core.counts.table import Counts
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, MEDICAL
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.options import Options
from lexnorm_core.pipeline.batches import in_batches
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.pipeline.reading import MAX_CHARACTERS, Request

# A keyword filter can afford some false spellings, but not the most doubtful ones.
_MIN_CONFIDENCE = 0.2
_POSTS_AT_ONCE = 1000
# Two letters begin too many names to stand for one.
_MIN_CLIPPED_LENGTH = 3
# A form that general text has this often, twice in a million words, is a word in its own right.
_OWN_WORD_ZIPF = 3.3


class Variant(NamedTuple):
    spelling: str
    posts: int
    #: Whether it is the beginning of the term, as "sema" is of "semaglutide".
    clipped: bool = False


class VariantFinder:
    """Counts the posts that use each spelling of a name. It finds them as a watch list does."""

    def __init__(self, term: str, drug_names: Collection[str], terms: Collection[str]) -> None:
        self._term = term
        self._pipeline = Pipeline(Options(watch={term: ()}, drug_names=drug_names, terms=terms), Counts())
        self._lexicon = self._pipeline.lexicon
        self._posts: Counter[str] = Counter()
        self._waiting: list[str] = []

    def add_post(self, text: str) -> None:
        self._waiting.append(text[:MAX_CHARACTERS])
        if len(self._waiting) == _POSTS_AT_ONCE:
            self._search_posts()

    def add_counts(self, counts: Counts) -> None:
        """Counts hold single words, so they show a name of several words only where it is run together."""
        words = list(counts.total)
        for word, spellings in zip(words, self._spellings_in(words), strict=True):
            if spellings:
                self._posts[word] += counts.total[word]

    def _search_posts(self) -> None:
        for spellings in self._spellings_in(self._waiting):
            self._posts.update(spellings)
        self._waiting.clear()

    def _spellings_in(self, texts: list[str]) -> Iterator[set[str]]:
        for batch in in_batches(texts, len):
            for mentions in self._pipeline.mentions_in([Request(text) for text in batch]):
                yield {" ".join(one.written.lower().split()) for one in mentions if one.confidence >= _MIN_CONFIDENCE}

    def variants(self, counts: Counts) -> list[Variant]:
        """Returns the spellings, most used first. `counts` hold all that was added, and give the clipped forms."""
        self._search_posts()
        found = [Variant(spelling, posts) for spelling, posts in self._posts.items()]
        for word in _beginnings(self._term):
            if word not in self._posts and _is_short_for(word, self._term, self._lexicon, counts.total):
                found.append(Variant(word, counts.total[word], clipped=True))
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
