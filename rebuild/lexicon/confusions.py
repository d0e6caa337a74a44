"""Finds the real words that stand in for others, and how often they do."""

from collections import defaultdict
from math import log

import numpy as np

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, INFORMAL, TARGET, TRUSTED
from lexnorm_core.lexicon.inflections import are_forms_of_one_word
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lm.ngrams import UNKNOWN_ID
from lexnorm_core.lm.sounds import sound
from lexnorm_core.util.storage import Arrays, unpack_words
from rebuild.lexicon.pairs import Pairs

# A word must be this frequent to be meant where a real word is typed. Spell checkers turn rarer drugs into words too.
_MIN_WEIGHT = 30
_MIN_DRUG_WEIGHT = 8
# How often a word is written as one that it is known to be confused with: the least, and the most believed.
_MIN_RATE = 0.002
_MAX_RATE = 0.25
# In nats, how much likelier it is that a drug becomes a near word, because a spell checker offers that: "singular".
_AUTOCORRECTED = 2.5
# The log probability of an ordinary word that the table of spellings by ear gives for a drug or a clinical word.
_BY_EAR = -7.5
# Of the ratios beside each neighbour, a low one is believed, since the others hold right uses of the word.
_QUANTILE = 0.15
# In nats. With lower odds than these before the context is read, the small models could not make up for it.
_MIN_PRIOR_ODDS = -11
# Words of up to this length sound alike by chance.
_SHORT_WORD = 3


def build_confusions(lexicon: Lexicon, pairs: Pairs, mined: Arrays) -> Arrays:
    """`mined` has the confusions that the language model found in the streams."""
    confusions = _find_confusions(lexicon, pairs, mined)
    sizes = np.zeros(len(lexicon.words) + 1, np.int32)
    sizes[[typed + 1 for typed in confusions]] = [len(meant) for meant in confusions.values()]
    ordered = [pair for typed in sorted(confusions) for pair in confusions[typed].items()]
    return {
        "confusion_starts": np.cumsum(sizes, dtype=np.int32),
        "confusion_meant": np.array([meant for meant, _ in ordered], np.int32),
        "confusion_scores": np.array([score for _, score in ordered], np.float32),
    }


def _find_confusions(lexicon: Lexicon, pairs: Pairs, mined: Arrays) -> dict[int, dict[int, float]]:
    scores = _scores_by_spelling(lexicon)
    for pair in tables.words_by_ear():
        scores[pair] = max(_BY_EAR, scores.get(pair, _BY_EAR))
    for typed, meant in tables.confused_pairs():
        scores[typed, meant] = log(_confusion_rate(pairs, *lexicon.ngram_ids((typed, meant))))
    scores = {pair: score for pair, score in scores.items() if _is_plausible(lexicon, *pair, score)}
    for line, score in zip(unpack_words(mined["pairs"]), mined["scores"].tolist(), strict=True):
        typed, meant = line.split()
        scores[typed, meant] = max(score, scores.get((typed, meant), score))

    confusions: dict[int, dict[int, float]] = defaultdict(dict)
    for (typed, meant), score in sorted(scores.items()):
        if _may_stand_in(lexicon, typed) and lexicon.ngram_ids([meant]) != [UNKNOWN_ID]:
            confusions[lexicon.ids[typed]][lexicon.ids[meant]] = score
    return confusions


def _scores_by_spelling(lexicon: Lexicon) -> dict[tuple[str, str], float]:
    """Returns log P(typed | meant) for the real words that are one edit from a common one, or sound the same."""
    scores = {}
    common = [word for word in lexicon.words[: lexicon.ngrams.size] if _may_be_meant(lexicon, word)]
    for meant in lexicon.with_neighbours(common):
        bonus = _AUTOCORRECTED if lexicon.is_drug_alone(meant) else 0
        for typed, distance in lexicon.within(meant, 2).items():
            sounds_alike = len(meant) > _SHORT_WORD and sound(typed) == sound(meant)
            is_other_word = "'" not in typed + meant and not are_forms_of_one_word(typed, meant)
            if (distance == 1 or sounds_alike) and is_other_word and _may_stand_in(lexicon, typed):
                scores[typed, meant] = lexicon.typo_score(meant, typed) + bonus
    return scores


def _may_be_meant(lexicon: Lexicon, word: str) -> bool:
    # A rule would go on to expand a short form, and "me" must not end as "medication".
    if word in lexicon.short_forms:
        return False
    min_weight = _MIN_DRUG_WEIGHT if lexicon.is_drug_alone(word) else _MIN_WEIGHT
    return lexicon.flags_of(word) & (TARGET | INFORMAL) == TARGET and lexicon.weight_of(word) >= min_weight


def _is_plausible(lexicon: Lexicon, typed: str, meant: str, score: float) -> bool:
    return score + log(lexicon.weight_of(meant) / lexicon.weight_of(typed)) > _MIN_PRIOR_ODDS


def _may_stand_in(lexicon: Lexicon, typed: str) -> bool:
    return lexicon.flags_of(typed) & (TRUSTED | DRUG | INFORMAL) == TRUSTED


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
