"""Looks for watched names in the fields that were not read as a post's text."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from lexnorm_core.mentions.watch_list import WatchList
from worker.correcting.corrector import Corrector
from worker.files.read.read_stats import MAX_UNREAD_FIELDS, flags_to_read
from worker.posts.post import InvalidPostError, Post
from worker.posts.prose import is_accounted_for, reads_as_prose
from worker.reports.find.labels import ExactNames, is_drug_column
from worker.reports.find.search import MIN_SURE

# Misspelled names are looked for in this much of each field's prose, which takes under a second. Exact ones are
# looked for in all of it.
_SAMPLED_CHARACTERS = 300_000
# It is short, has a letter, and is neither an address nor markup.
_is_label = re.compile(r"(?!http|r?/|[<{])(?=.{1,200}$).*[^\W\d]").match


class UnreadNames:
    def __init__(self, watched: WatchList) -> None:
        self._watched = watched
        self._names = ExactNames(watched)
        self._products: defaultdict[str, set[str]] = defaultdict(set)
        self._samples: defaultdict[str, list[Post]] = defaultdict(list)
        self._sampled: defaultdict[str, int] = defaultdict(int)

    def add_prose(self, unread: Mapping[str, str]) -> None:
        for field, prose in unread.items():
            self._look_in(field, prose)
            has_room = field in self._samples or len(self._samples) < MAX_UNREAD_FIELDS
            if has_room and self._sampled[field] < _SAMPLED_CHARACTERS:
                self._samples[field].append(Post("", prose[:_SAMPLED_CHARACTERS]))
                self._sampled[field] += len(prose)

    def add_labels(self, post: Post) -> None:
        """Looks in the columns that are no prose, such as one of tags. A column of drugs is read by the search."""
        for field, value in post.fields.items():
            if not isinstance(value, str) or is_drug_column(field):
                continue
            if not _is_label(value) or reads_as_prose(value, field):
                continue
            is_read = value in post.text or value == post.community or value.lower() == post.author
            if not (is_read or is_accounted_for(field)):
                self._look_in(field, value)

    def warnings(self, corrector: Callable[[], Corrector], text_fields: Sequence[str]) -> Iterator[str]:
        for field, posts in self._samples.items():
            for outcome in corrector().correct_all(posts):
                if not isinstance(outcome, InvalidPostError) and outcome[1].mentions:
                    sure = {one.term for one in outcome[1].mentions if one.confidence >= MIN_SURE}
                    self._products[field] |= sure & self._watched.keys()
        for field, products in self._products.items():
            if not products:
                continue
            flags = flags_to_read(text_fields, [field])
            yield f"The field {field} was not read, and names {', '.join(sorted(products))}. To read it, give {flags}"

    def _look_in(self, field: str, text: str) -> None:
        if products := self._names.products_in(text):
            self._products[field] |= products
