"""Training examples made from unlabelled text.

Errors are injected. Correct words that no list holds, the other thing to learn, are made by hiding real ones.
"""

import random
from collections.abc import Mapping, Sequence

import numpy as np

from lexnorm_core.counts.table import EVERYONE, Counts
from lexnorm_core.lexicon.words import DRUG, ENGLISH, INFORMAL, MEDICAL, TRUSTED, Lexicon
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.ranking.nonword import FEATURES
from lexnorm_core.training.examples import Examples, collect_examples
from lexnorm_core.training.noise import Mistyper


def synthetic_examples(
    lexicon: Lexicon, texts: Mapping[str, Sequence[str]], pairs: Sequence[tuple[str, str]], seed: int
) -> Examples:
    """`texts` are by source, and unseen by the lexicon. The source "medquad" is edited prose."""
    knowledge, learned = _forgetful(lexicon, random.Random(seed))
    mistyper = Mistyper(lexicon, pairs, seed)
    posts = [mistyper.mistype(text, learned, edited=name == "medquad") for name in texts for text in texts[name]]
    examples = collect_examples(knowledge, posts)
    # Half of the time the table of misspellings is hidden too, so that those words also teach the other evidence.
    for example in examples["nonword"][::2]:
        example.rows[:, FEATURES.index("known_misspelling")] = 0
    return examples


def _forgetful(lexicon: Lexicon, chance: random.Random) -> tuple[Knowledge, set[str]]:
    """A lexicon that lacks many rare words and drugs, and the words among them that live counts have taught."""
    arrays = dict(lexicon.arrays) | {
        name: lexicon.arrays[name].copy() for name in ("flags", "posts", "edited", "weight")
    }
    flags = arrays["flags"]
    everyday_form = (flags & ENGLISH > 0) & (flags & (DRUG | MEDICAL) == 0)
    rare = (arrays["weight"] < np.where(everyday_form, 6, 60)) | (flags & DRUG > 0)
    unlisted, forgotten, learned = [], [], {}
    for at in np.flatnonzero(rare & (flags & TRUSTED > 0) & (flags & INFORMAL == 0)).tolist():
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
    counts.add(EVERYONE, learned | {lexicon.words[at]: int(n) for at, n in zip(unlisted, seen, strict=True) if n})
    return Knowledge(forgetful, counts), set(learned)
