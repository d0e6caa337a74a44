"""Tests that keep drugs, medical terms and other real words from becoming something else."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH, MEDICAL
from lexnorm_core.policy.facts import Pair


def changes_a_drug(pair: Pair) -> bool:
    """A listed drug would go. Joining "cipro floxacin" or "anti histamine" loses none."""
    if pair.is_merge and pair.brings_drug and not all(map(pair.lexicon.is_drug, pair.typed_words)):
        return False
    return any(pair.lexicon.is_drug(word) and word not in pair.meant_words for word in pair.typed_words)


def adds_an_obscenity(pair: Pair) -> bool:
    return tables.is_obscene(pair.meant)


def swaps_two_terms(pair: Pair) -> bool:
    return pair.brings_term and pair.lexicon.has(pair.typed, MEDICAL) and not _is_ordinary(pair)


def changes_a_term(pair: Pair) -> bool:
    """A medical term may only become an ordinary word that people are known to confuse it with."""
    is_term = pair.is_real_word and pair.lexicon.is_medical_term(pair.typed)
    if not (is_term and pair.is_respelling) or _is_ordinary(pair):
        return False
    return pair.brings_term or (pair.typed, pair.meant) not in tables.confused_pairs()


def removes_a_sensitive_word(pair: Pair) -> bool:
    """A clinical word, a person or a name would go. "breath" for "breathe" names the same thing."""
    is_same = pair.brings_sensitive_word and pair.meant.rstrip("e") == pair.typed.rstrip("e")
    return pair.is_real_word and pair.lexicon.is_sensitive(pair.typed) and not is_same


def _is_ordinary(pair: Pair) -> bool:
    """The long names of diseases hold words such as "ant" and "tight", which medical prose does not use as terms."""
    lexicon = pair.lexicon
    typed = pair.typed
    if not lexicon.has(typed, ENGLISH) or typed in tables.word_list("medical") or typed in tables.word_list("symptoms"):
        return False
    # The plural of an everyday word is ordinary too, even if an eponym spells it: "sweets".
    singular = typed.removesuffix("s")
    if singular != typed and singular in lexicon.everyday and not lexicon.is_clinical(singular):
        return True
    return not lexicon.is_medical_term(typed) or (typed in lexicon.familiar and not lexicon.edited[lexicon.ids[typed]])
