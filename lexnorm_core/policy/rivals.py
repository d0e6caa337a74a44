"""Tests for a misspelling that may as well stand for another drug or term. `definitions.py` says what a rival is."""

from math import log

from rapidfuzz.distance import OSA

from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, LISTED
from lexnorm_core.lexicon.lexicon import sound
from lexnorm_core.policy import thresholds
from lexnorm_core.policy.definitions import is_rival
from lexnorm_core.policy.facts import Pair, Proposal
from lexnorm_core.policy.thresholds import AS_NATURAL, CLEAR_LEAD, CONCEIVABLE, SEEN_WEIGHT


def may_be_a_drug(pair: Pair) -> bool:
    """The correction is a listed drug, or is a word that only the counts know."""
    return pair.brings_drug or not pair.lexicon.has(pair.meant, LISTED)


def listed_rivals(pair: Pair) -> dict[str, int]:
    """Returns the drugs that are about as close as the correction, and the other words that are closer."""
    if pair.rivals is None:
        lexicon, near = pair.lexicon, {}
        if pair.is_nonword and pair.is_respelling and (may_be_a_drug(pair) or pair.distance > 1):
            near = lexicon.within(pair.typed, pair.distance + 1)
            near |= lexicon.obscure_drugs_near(pair.typed) if may_be_a_drug(pair) else {}
        close = [
            (word, distance) for word, distance in near.items() if distance < pair.distance or lexicon.is_drug(word)
        ]
        pair.rivals = {word: distance for word, distance in close if is_rival(lexicon, pair.meant, word)}
    return pair.rivals


def has_rival_drug(proposal: Proposal) -> bool:
    pair = proposal.pair
    drugs = [(rival, distance) for rival, distance in listed_rivals(pair).items() if pair.lexicon.is_drug(rival)]
    return any(_is_as_likely(pair, rival, distance, proposal.counts) for rival, distance in drugs)


def _is_as_likely(pair: Pair, rival: str, distance: int, counts: CountsView) -> bool:
    lexicon, typed, meant = pair.lexicon, pair.typed, pair.meant
    weight, behind = lexicon.weight_of(rival), lexicon.typos.score(meant, typed) - lexicon.typos.score(rival, typed)
    if not may_be_a_drug(pair):
        return distance <= pair.distance and weight >= thresholds.COMMON_WEIGHT and behind < CONCEIVABLE
    # People spell a name that they have often heard by its sound: "ibuprophin".
    is_by_ear = pair.distance > 1 and typed[0] == meant[0] and pair.sounds_alike and sound(rival) != sound(meant)
    is_well_known = lexicon.weight_of(meant) >= thresholds.WELL_KNOWN_WEIGHT
    if is_by_ear and is_well_known and (distance >= pair.distance or weight < SEEN_WEIGHT):
        return False
    if distance < pair.distance:
        return True
    if weight < SEEN_WEIGHT and not counts.posts(rival):
        return distance == pair.distance and behind + log(lexicon.weight_of(meant) / weight) < CLEAR_LEAD
    if distance == pair.distance:
        return distance == 1 or behind < CONCEIVABLE
    return pair.distance > 1 and behind < AS_NATURAL


def has_closer_term(pair: Pair) -> bool:
    lexicon = pair.lexicon
    return pair.brings_term and any(
        distance < pair.distance and lexicon.is_medical_term(rival) and lexicon.weight_of(rival) >= SEEN_WEIGHT
        for rival, distance in listed_rivals(pair).items()
    )


def may_have_learned_rival(pair: Pair) -> bool:
    is_ordinary = pair.lexicon.flags_of(pair.meant) & (ENGLISH | DRUG) == ENGLISH
    return pair.is_nonword and pair.is_respelling and not is_ordinary


def has_learned_rival(proposal: Proposal) -> bool:
    """A frequent term in the counts, which may be a new drug, is as close as the correction."""
    pair, posts = proposal.pair, proposal.counts.posts
    return any(
        OSA.distance(pair.typed, rival) <= pair.distance
        and posts(rival) >= max(thresholds.TERM_POSTS, thresholds.FREQUENCY_LEAD * posts(pair.typed))
        # Otherwise it is one more misspelling of the correction.
        and (OSA.distance(rival, pair.meant) > pair.distance or posts(rival) > posts(pair.meant))
        and is_rival(pair.lexicon, pair.meant, rival)
        for rival in proposal.counts.near(pair.typed) - {pair.typed}
    )


def passes_over_a_sensitive_word(proposal: Proposal) -> bool:
    """Another of the method's candidates is a clinical word, a drug or a name."""
    lexicon = proposal.pair.lexicon
    return any(
        other.confidence >= thresholds.MIN_RIVAL_CONFIDENCE
        and any(map(lexicon.is_sensitive, other.words.split()))
        and is_rival(lexicon, proposal.pair.meant, other.words)
        for other in proposal.runners_up
    )
