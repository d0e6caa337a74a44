"""Training examples of names that no list holds, which are to be left: real drugs, people and places."""

import random
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from lexnorm_core.evaluation.gold import GoldPost, Mistake
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH, TRUSTED
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.text.casing import match_case
from lexnorm_core.text.excerpts import around
from rebuild.data.datasets import StreamPost

# Each name of a drug is seen in this many posts.
_POSTS_FOR_A_DRUG = 3
# On each side of a name: from a few words to a whole post.
_EXCERPT_CHARACTERS = (20, 40, 100, 300, 1000)
# A word is taken for a name if this many posts give it a capital inside a sentence, and none writes it otherwise.
_MIN_POSTS_OF_A_NAME = 2
_USES_OF_A_NAME = 2
# Writers who use no capitals name people and places too.
_LOWER_CASE_SHARE = 0.25
_find_words = re.compile(r"(?<![\w#@/'])[A-Za-z]{4,}(?![\w'])").finditer


def unlisted_drugs(names: Sequence[str], posts: Sequence[StreamPost], lexicon: Lexicon) -> list[GoldPost]:
    """Puts each name in the place of a listed drug, in real posts."""
    chance = random.Random(0)
    drugs = lexicon.drugs_in_use - lexicon.having(ENGLISH)
    places = [(post, word) for post in posts for word in _find_words(post.text) if word[0].lower() in drugs]
    return [
        _with_name(post, word, match_case(word[0], name), chance)
        for name in names
        if name not in tables.misspellings()
        for post, word in chance.sample(places, _POSTS_FOR_A_DRUG)
    ]


def people_and_places(posts: Sequence[StreamPost], lexicon: Lexicon) -> list[GoldPost]:
    """Finds the unlisted names in posts that are not about medicine."""
    chance = random.Random(0)
    uses = [(post, word) for post in posts for word in _unlisted_words(post.text, lexicon)]
    in_lower_case = {word[0] for _, word in uses if word[0].islower()}
    capitalized = {(post.id, word[0]): (post, word) for post, word in uses if _is_capitalized_inside(word)}
    posts_of_name = Counter(name for _, name in capitalized)
    taken: Counter[str] = Counter()
    found = []
    for (_, name), (post, word) in capitalized.items():
        is_name = posts_of_name[name] >= _MIN_POSTS_OF_A_NAME and name.lower() not in in_lower_case
        taken[name] += 1
        if is_name and taken[name] <= _USES_OF_A_NAME:
            written = name.lower() if chance.random() < _LOWER_CASE_SHARE else name
            found.append(_with_name(post, word, written, chance))
    return found


def _unlisted_words(text: str, lexicon: Lexicon) -> Iterator[re.Match[str]]:
    for word in _find_words(text):
        lower_case = word[0].lower()
        if not lexicon.has(lower_case, TRUSTED) and lower_case not in tables.misspellings():
            yield word


def _is_capitalized_inside(word: re.Match[str]) -> bool:
    before = word.string[max(0, word.start() - 2) : word.start()]
    return word[0].istitle() and before[:1].isalpha() and before[1:] == " "


def _with_name(post: StreamPost, word: re.Match[str], name: str, chance: random.Random) -> GoldPost:
    before, after = around(post.text, *word.span(), chance.choice(_EXCERPT_CHARACTERS))
    right_as_written = Mistake(len(before), len(before) + len(name), (name,), "nonword")
    return GoldPost(before + name + after, (right_as_written,), complete=False)
