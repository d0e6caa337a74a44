"""Finds the real words that stand in for others, and how often they do."""

from collections import defaultdict
from math import log

import numpy as np

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, INFORMAL, TARGET, TRUSTED
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lm.ngrams import UNKNOWN_ID
from lexnorm_core.lm.sounds import sound
from lexnorm_core.util.storage import Arrays
from rebuild.lexicon.pairs import Pairs

# A word must be this frequent to be meant where a real word is typed. Spell checkers turn rarer drugs into words too.
_MIN_WEIGHT = 30
_MIN_DRUG_WEIGHT = 8
# How often a word is written as one that it is known to be confused with: the least, and the most believed.
_MIN_RATE = 0.002
_MAX_RATE = 0.25
# In nats, how much likelier it is that a drug becomes a near word, because a spell checker offers that: "singular".
_AUTOCORRECTED = 2.5
_QUANTILE = 0.15
_ENDINGS = ("s", "es", "d", "ed", "'s", "ing", "ly")


def build_confusions(lexicon: Lexicon, pairs: Pairs) -> Arrays:
    confusions = _find_confusions(lexicon, pairs)
    sizes = np.zeros(len(lexicon.words) + 1, np.int32)
    sizes[[typed + 1 for typed in confusions]] = [len(meant) for meant in confusions.values()]
    ordered = [pair for typed in sorted(confusions) for pair in confusions[typed].items()]
    return {
        "confusion_starts": np.cumsum(sizes, dtype=np.int32),
        "confusion_meant": np.array([meant for meant, _ in ordered], np.int32),
        "confusion_scores": np.array([score for _, score in ordered], np.float32),
    }


def _find_confusions(lexicon: Lexicon, pairs: Pairs) -> dict[int, dict[int, float]]:
    scores = {}
    short_forms = tables.short_forms()
    common = [
        word
        for word in lexicon.words[: lexicon.ngrams.size]
        if lexicon.flags_of(word) & (TARGET | INFORMAL) == TARGET
        and lexicon.weight_of(word) >= (_MIN_DRUG_WEIGHT if _is_drug_alone(lexicon, word) else _MIN_WEIGHT)
    ]
    for meant in lexicon.with_neighbours(common):
        # A rule would go on to expand a short form, and "me" must not end as "medication".
        if meant in short_forms and lexicon.zipf_of(meant) <= 5:
            continue
        for typed, distance in lexicon.within(meant, 2).items():
            is_alike = distance == 1 or (len(meant) > 3 and sound(typed) == sound(meant))
            if (
                is_alike
                and _may_stand_in(lexicon, typed)
                and "'" not in typed + meant
                and not _is_grammar(typed, meant)
            ):
                scores[typed, meant] = lexicon.typo_score(meant, typed) + _AUTOCORRECTED * _is_drug_alone(
                    lexicon, meant
                )
    for typed, meant in tables.confused_pairs():
        scores[typed, meant] = log(_confusion_rate(pairs, *lexicon.ngram_ids((typed, meant))))

    confusions: dict[int, dict[int, float]] = defaultdict(dict)
    for (typed, meant), score in sorted(scores.items()):
        plausible = score + log(lexicon.weight_of(meant) / lexicon.weight_of(typed)) > -11
        if _may_stand_in(lexicon, typed) and plausible and lexicon.ngram_ids([meant])[0]:
            confusions[lexicon.ids[typed]][lexicon.ids[meant]] = score
    return confusions


def _is_drug_alone(lexicon: Lexicon, word: str) -> bool:
    return lexicon.flags_of(word) & (DRUG | ENGLISH) == DRUG


def _may_stand_in(lexicon: Lexicon, typed: str) -> bool:
    return lexicon.flags_of(typed) & (TRUSTED | DRUG | INFORMAL) == TRUSTED


def _is_grammar(one: str, other: str) -> bool:
    """Returns whether two words are forms of one. Choosing between those is grammar, which is left as written."""
    if one[:-1] == other[:-1] and {one[-1], other[-1]} == {"s", "d"} and len(one) > 3:
        return True
    short, long = sorted((one, other), key=len)
    return len(short) > 2 and long.startswith(short) and long[len(short) :] in _ENDINGS


def _confusion_rate(pairs: Pairs, typed: int, meant: int) -> float:
    """Returns how often the background has `typed` for `meant`, judged beside the words with which it is rarest."""
    if UNKNOWN_ID in (typed, meant):
        return _MIN_RATE
    sides = [(pairs.beside_all(typed, side), *pairs.seen[side][meant]) for side in pairs.seen]
    as_typed = np.exp(np.concatenate([scores[neighbours] for scores, neighbours, _ in sides]))
    as_meant = np.exp(np.concatenate([scores for _, _, scores in sides]))
    if not len(as_meant):
        return _MIN_RATE
    overall = as_typed.sum() / as_meant.sum()
    # Only a frequent pair would show the slip at all.
    telling = as_meant * min(0.1, overall) > 2 * pairs.one_sighting
    if telling.sum() < 3:
        return _MIN_RATE
    # The rarer the word is overall, the less its proper uses weigh, and the more a typical ratio can be believed.
    ratios = as_typed[telling] / as_meant[telling]
    rate = np.quantile(
        ratios, 0.5 if overall < 0.1 else _QUANTILE, weights=as_meant[telling] ** 0.5, method="inverted_cdf"
    )
    # A word that is far the commoner of the two turns up everywhere in its own right.
    return float(np.clip(rate, _MIN_RATE, max(_MAX_RATE / 10, _MAX_RATE / max(1, overall) ** 1.5)))
