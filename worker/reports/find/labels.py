"""Finds watched names, exactly as they are spelled, in the fields beside a post's text."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from lexnorm_core.mentions.watch_list import WatchList
from worker.posts.post import Post

_find_words = re.compile(r"[^\W_]+").findall
_names_a_drug_column = re.compile(r"(?:url|reviewed)?(?:drug|medicine|medication|product|brand)s?(?:name)?").fullmatch
# A longer value is no name, nor a list of a few.
_MAX_LABEL_LENGTH = 200


class ExactNames:
    def __init__(self, watched: WatchList) -> None:
        #: Each product with one of its names, by that name's first word.
        self._names: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        for product, names in watched.items():
            for words in filter(None, (_find_words(name.lower()) for name in names)):
                self._names[words[0]].append((product, f" {' '.join(words)} "))

    def products_in(self, text: str) -> set[str]:
        words = _find_words(text.lower())
        first_words = self._names.keys() & words
        if not first_words:
            return set()
        spaced = f" {' '.join(words)} "
        return {product for word in first_words for product, name in self._names[word] if name in spaced}


def drug_labels(post: Post) -> Iterator[str]:
    """Yields what a review's own columns say that it is about."""
    for field, value in post.fields.items():
        if is_drug_column(field) and isinstance(value, str) and len(value) <= _MAX_LABEL_LENGTH:
            yield value


@lru_cache(1000)
def is_drug_column(field: str) -> bool:
    return bool(_names_a_drug_column("".join(_find_words(field.lower()))))
