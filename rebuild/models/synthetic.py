"""Training examples made from unlabelled text.

Errors are injected. Correct words that no list holds, the other thing to learn, are made by hiding real ones.
"""

import random
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.tally import EVERYONE, Tally
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, INFORMAL, MEDICAL, TARGET, TRUSTED, flagged
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.methods.default.extractors import TASKS
from lexnorm_core.text.casing import match_case
from lexnorm_core.training.examples import Example, Examples, collect_examples
from lexnorm_core.util.storage import Array
from rebuild.models.noise import Mistyper

# The share of the drugs in a post that are replaced by rarer ones.
_SWAPPED_DRUGS = 0.3
# An injected example counts for less than a labelled one.
_STAND_IN_WEIGHT = 0.3
_replace_long_words = re.compile(r"\b[A-Za-z]{5,}\b").sub


def synthetic_examples(
    lexicon: Lexicon, posts: Sequence[str], edited: Sequence[str], pairs: Sequence[tuple[str, str]], seed: int
) -> Examples:
    """The texts must be unseen by the lexicon."""
    chance = random.Random(seed)
    forgetful, counts, learned = _forgetful(lexicon, chance)
    mistyper = Mistyper(lexicon, pairs, seed)
    noisy = [mistyper.mistype(text, learned) for text in _with_other_drugs(posts, lexicon, chance)]
    noisy += [mistyper.mistype(text, learned, edited=True) for text in edited]
    return collect_examples(forgetful, counts, noisy)


def stand_ins(injected: Examples) -> Examples:
    """Returns the injected examples of the kinds that labelled posts have too few of. They count as real ones.

    Those are unlisted drugs near listed words, spellings by ear, three words run together, words broken in two, and
    drugs typed as words.
    """

    def values(task: str, example: Example, feature: str) -> Array:
        return example.rows[:, TASKS[task].index(feature)]

    def is_scarce(task: str, example: Example) -> bool:
        if task == "merge":
            return not (values(task, example, "first_trusted") * values(task, example, "second_trusted")).any()
        if task == "real_word":
            return bool(values(task, example, "drug").any())
        is_unlisted_drug = not example.right.any() and values(task, example, "place_drug")[0] > 1
        is_by_ear = values(task, example, "listed_by_ear").any()
        return bool(is_unlisted_drug or is_by_ear or values(task, example, "three_words").any())

    return {
        task: [example._replace(weight=_STAND_IN_WEIGHT) for example in examples if is_scarce(task, example)]
        for task, examples in injected.items()
    }


def _with_other_drugs(texts: Sequence[str], lexicon: Lexicon, chance: random.Random) -> list[str]:
    """The posts name few drugs, and the ranker must learn to leave any of thousands that it does not know."""
    drugs = lexicon.having(DRUG) - lexicon.having(ENGLISH)
    in_use = sorted(drugs & lexicon.having(TARGET))

    def swap(word: re.Match[str]) -> str:
        is_swapped = word[0].lower() in drugs and chance.random() < _SWAPPED_DRUGS
        return match_case(word[0], chance.choice(in_use)) if is_swapped else word[0]

    return [_replace_long_words(swap, text) for text in texts]


def _forgetful(lexicon: Lexicon, chance: random.Random) -> tuple[Lexicon, Counts, set[str]]:
    """Returns a lexicon that lacks many rare words and drugs, counts that hold some, and the words that they teach."""
    arrays = dict(lexicon.arrays) | {
        name: lexicon.arrays[name].copy() for name in ("flags", "posts", "edited", "weight")
    }
    flags = arrays["flags"]
    everyday_form = flagged(flags, ENGLISH) & ~flagged(flags, DRUG | MEDICAL)
    rare = (arrays["weight"] < np.where(everyday_form, 6, 60)) | flagged(flags, DRUG)
    unlisted = []
    forgotten = []
    learned = {}
    for at in np.flatnonzero(rare & flagged(flags, TRUSTED) & ~flagged(flags, INFORMAL)).tolist():
        fate = chance.random()
        if fate < 0.35:
            unlisted.append(at)
        elif fate < 0.6 and (not everyday_form[at] or fate < 0.4):
            forgotten.append(at)
            if lexicon.posts[at] and fate > 0.47:
                learned[lexicon.words[at]] = round(5 * 40 ** chance.random())
    hidden = unlisted + forgotten
    flags[hidden] = 0
    arrays["posts"][hidden] = 0
    arrays["edited"][hidden] = 0
    seen = np.array([chance.choice((0, 0, 1, 2, 4)) for _ in unlisted])
    arrays["weight"][hidden] = 0.1 + 0.003 * 10 ** arrays["zipf"][hidden]

    forgetful = Lexicon(arrays)
    for at in forgotten:
        del forgetful.ids[lexicon.words[at]]
    counts = Counts(forgetful)
    counted = {lexicon.words[at]: int(posts) for at, posts in zip(unlisted, seen, strict=True) if posts}
    counts.add(Tally({EVERYONE: Counter(learned | counted)}))
    return forgetful, counts, set(learned)
