"""Joins the word lists and the background into the arrays of a `Lexicon`."""

import re
from collections import Counter, defaultdict
from collections.abc import Container
from functools import partial
from itertools import permutations
from math import log

import numpy as np
from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import (
    DRUG,
    ENGLISH,
    EVERYDAY,
    INFORMAL,
    LISTED,
    MEDICAL,
    PROPER,
    RARE,
    TARGET,
    TRUSTED,
    flagged,
)
from lexnorm_core.lexicon.foreign import build_foreign_words
from lexnorm_core.lexicon.index import build_index
from lexnorm_core.lexicon.lexicon import Lexicon, letter_sets
from lexnorm_core.lm.context_model import ending_of
from lexnorm_core.lm.letter_model import fit_letter_costs, fit_letters
from lexnorm_core.lm.ngrams import index_ngrams
from lexnorm_core.lm.sounds import sound
from lexnorm_core.text.tokenizer import is_plain
from lexnorm_core.util.storage import Array, Arrays, pack_words, unpack_words
from rebuild.lexicon import sources
from rebuild.lexicon.confusions import build_confusions
from rebuild.lexicon.drugs import Drugs, gather_drugs
from rebuild.lexicon.pairs import Pairs
from rebuild.lexicon.screen import build_screen

_is_stretched = re.compile(r"([a-hj-z])\1\1").search
_FIRST_WORD = 4  # the ids before it are the trigram model's marks
# Weights are posts in a corpus of about 85,000, whatever the background's size: stored rankers were fitted to that.
_WEIGHT_OF_A_POST = 0.38
_EVERYDAY_WEIGHT = 100
_GENERAL_ZIPF = 2.3
# Rarer words of general text are many, and say little. Every process would spend memory and start-up time on them.
_MIN_UNLISTED_ZIPF = 1.5
_ROMANIZED_ZIPF = 5.5
# A drug that is known to be in use is taken to be this frequent, and a term half so, even if the background lacks it.
_WEIGHT_IN_USE = 0.7
# How far (in nats) a word must outnumber the typos expected of its neighbours, to be a target and to be trusted.
_TARGET_MARGIN = 5.0
_TRUSTED_MARGIN = 7.0
_UNATTESTED_MARGIN = 11.0
# What it adds to that when a list holds the word, when general text does too, and when edited prose does.
_LISTED_MARGIN = 2
_LISTED_AND_USED_MARGIN = 4
_EDITED_MARGIN = 3
_USED_ZIPF = 2
_MIN_EDITED = 3


def build_lexicon(background: Arrays, mined_confusions: Arrays) -> Arrays:
    zipf = sources.zipf_frequencies("en", "large", 0)
    english = set(sources.english_words()) | tables.word_list("words")
    general = {word for word, frequency in zipf.items() if frequency >= _GENERAL_ZIPF}
    drugs = gather_drugs({word.lower() for word in english} | tables.short_forms(), general)
    listed = _listed_words(english, drugs)
    unabridged = {word for word in sources.unabridged_words() & zipf.keys() if len(word) > 5}
    listed.update(dict.fromkeys((unabridged | drugs.parts) - listed.keys(), RARE))
    seen = unpack_words(background["words"])
    unlisted = {word for word, frequency in zipf.items() if frequency >= _MIN_UNLISTED_ZIPF}
    words = seen + sorted(filter(is_plain, (listed.keys() | unlisted) - set(seen)))

    arrays = index_ngrams(background)
    arrays["words"] = pack_words(words)
    arrays["sounds"] = pack_words(map(sound, seen))
    arrays["flags"] = flags = np.array([listed.get(word, 0) for word in words], np.uint16)
    arrays["first_letters"] = np.array(words, "S1").view(np.uint8)
    arrays["endings"] = np.array([ending_of(word) if listed.get(word, 0) & ENGLISH else 0 for word in words], np.uint8)
    arrays["lengths"] = np.array(list(map(len, words)), np.uint8)
    arrays["letter_sets"] = letter_sets(words)
    arrays["zipf"] = np.array([zipf.get(word, 0) for word in words], np.float32)
    for name, absent in (("posts", 0), ("edited", 0), ("capitalized", 0.5)):
        values = background[name].astype(np.float32)
        arrays[name] = np.pad(values, (0, len(words) - len(seen)), constant_values=absent)
        arrays[name][:_FIRST_WORD] = absent
    arrays["zipf"][:_FIRST_WORD] = 0
    estimate = 0.003 * 10 ** arrays["zipf"] + 0.1 + 0.2 * (flags > 0) + _WEIGHT_IN_USE * _among(words, drugs.in_use)
    estimate += _WEIGHT_IN_USE / 2 * _among(words, tables.word_list("medical"))
    arrays["weight"] = (_WEIGHT_OF_A_POST * arrays["posts"] + estimate).astype(np.float32)
    numbers = {"": 0}
    substances = [numbers.setdefault(drugs.substances.get(word, ""), len(numbers)) for word in words]
    arrays["substance"] = np.array(substances, np.int32)
    arrays["ingredients"] = pack_words(f"{name}\t{contents}" for name, contents in drugs.ingredients.items())
    arrays |= _letter_models(listed)
    romanized = dict.fromkeys(tables.word_list("romanized"), _ROMANIZED_ZIPF)
    arrays |= build_foreign_words(sources.foreign_frequencies() | {"hi": romanized}, zipf)

    # Judging the doubtful words takes an index of the sure ones; the final index holds both.
    _mark_listed(words, arrays, drugs)
    draft = Lexicon(arrays | _indexes(words, arrays))
    _mark_doubtful(draft)
    _withdraw_rarer_spellings(draft)
    arrays |= _indexes(words, arrays)
    lexicon = Lexicon(arrays)
    pairs = Pairs(lexicon)
    arrays |= build_confusions(lexicon, pairs, mined_confusions)
    return arrays | build_screen(lexicon, pairs)


def _letter_models(listed: Counter[str]) -> Arrays:
    def having(flags: int) -> list[str]:
        return [word for word, own in listed.items() if own & flags]

    return {
        "letters": fit_letters(having(PROPER | DRUG | MEDICAL)),
        "drug_letters": fit_letter_costs(having(DRUG)),
        "word_letters": fit_letter_costs(having(LISTED)),
    }


def _among(words: list[str], members: Container[str]) -> Array:
    return np.array([word in members for word in words])


def _listed_words(english: set[str], drugs: Drugs) -> Counter[str]:
    lower_case = set(filter(str.islower, english)) | {"i", "i'm", "i've", "i'll", "i'd"}
    british_verbs = {re.sub(r"(?<=...)iz(?=e|ing|ation)", "is", word) for word in lower_case if "iz" in word}
    shorthand = tables.word_list("acronyms") | tables.word_list("street-names")
    informal = tables.short_forms() | tables.british_spellings().keys() | british_verbs | shorthand
    medical = sources.words_in_names(sources.disease_names()) | sources.diagnosis_words() | tables.word_list("medical")
    flags: Counter[str] = Counter()
    for flag, members in (
        (ENGLISH, lower_case),
        (PROPER, {word.lower() for word in english} - lower_case),
        (DRUG, set(drugs.substances)),
        (MEDICAL, medical - tables.misspellings().keys()),
        (INFORMAL, informal - lower_case),
    ):
        flags.update(dict.fromkeys(members, flag))
    return flags


def _mark_listed(words: list[str], arrays: Arrays, drugs: Drugs) -> None:
    flags = arrays["flags"]
    is_seen = arrays["posts"] > 0
    is_general = arrays["zipf"] > 0

    having = partial(flagged, flags)

    own = _among(words, tables.word_list("medical") | tables.word_classes("guarded")["unit"])
    names = having(PROPER) & np.array([len(word) > 3 for word in words])
    misspelled = _among(words, tables.misspellings())
    flags[(having(ENGLISH | DRUG | INFORMAL) | own | names) & ~misspelled] |= TRUSTED

    unseen_possessive = np.array([word.endswith("'s") for word in words]) & ~is_seen
    in_dictionary = (having(ENGLISH) | names) & (is_general | having(MEDICAL)) & ~unseen_possessive
    used_drugs = having(DRUG) & (is_seen | _among(words, drugs.in_use) | (_among(words, drugs.confirmed) & is_general))
    british = _among(words, tables.british_spellings()) & is_seen
    flags[(in_dictionary | own | used_drugs | british) & ~misspelled] |= TARGET
    flags[having(ENGLISH) & ~having(DRUG) & (_WEIGHT_OF_A_POST * arrays["posts"] >= _EVERYDAY_WEIGHT)] |= EVERYDAY
    flags[:_FIRST_WORD] = 0


def _mark_doubtful(lexicon: Lexicon) -> None:
    """Judges words that only the background, or a part of a long medical name, vouches for: both hold misspellings."""
    flags = lexicon.arrays["flags"]
    doubtful = ~flagged(flags, TRUSTED) & ((lexicon.arrays["posts"] > 0) | flagged(flags, MEDICAL | RARE))
    words = [lexicon.words[at] for at in np.flatnonzero(doubtful).tolist()]
    words = [word for word in words if word not in tables.misspellings() and not _is_stretched(word)]
    suspect = [word for word in words if _may_be_a_typo(lexicon, word)]
    margins = {word: _margin_over_typos(lexicon, word) for word in lexicon.with_neighbours(suspect)}
    for word in words:
        at = lexicon.ids[word]
        margin = margins.get(word, np.inf)
        if flags[at] & LISTED:
            margin += _LISTED_AND_USED_MARGIN if lexicon.zipf[at] >= _USED_ZIPF else _LISTED_MARGIN
        if lexicon.edited[at] >= _MIN_EDITED:
            margin += _EDITED_MARGIN
        if margin >= _TRUSTED_MARGIN:
            flags[at] |= TRUSTED
        if lexicon.posts[at] > 0 or lexicon.zipf[at] > 0:
            is_target = margin >= _TARGET_MARGIN
        else:
            is_target = margin >= _UNATTESTED_MARGIN and bool(flags[at] & MEDICAL)
        if is_target and len(word) > 3:
            flags[at] |= TARGET


def _may_be_a_typo(lexicon: Lexicon, word: str) -> bool:
    if lexicon.posts[lexicon.ids[word]]:
        # The table of misspellings covers the background's plain words.
        return not word.isalpha()
    # A long, unseen part of a chemical name has no frequent neighbour; looking would only take time.
    return len(word) <= 11


def _withdraw_rarer_spellings(lexicon: Lexicon) -> None:
    """Of two close spellings of one drug ("amfetamine"), both are left alone, but only the usual one is a target."""
    by_substance: dict[int, list[int]] = defaultdict(list)
    for at in np.flatnonzero(lexicon.arrays["substance"] * (lexicon.arrays["flags"] & TARGET)).tolist():
        by_substance[lexicon.arrays["substance"][at]].append(at)
    for names in by_substance.values():
        for rare, usual in permutations(names, 2):
            is_rarer = lexicon.weight[usual] > 4 * lexicon.weight[rare]
            is_plural = lexicon.words[rare] == lexicon.words[usual] + "s"
            if is_rarer and not is_plural and OSA.distance(lexicon.words[rare], lexicon.words[usual]) <= 2:
                lexicon.flags[rare] &= 0xFFFF ^ TARGET


def _margin_over_typos(lexicon: Lexicon, word: str) -> float:
    weight = lexicon.weight_of(word)
    ((ids, distances),) = lexicon.neighbours([word])
    weights = lexicon.arrays["weight"][ids]
    likeliest = ids[np.argsort(4 * distances - np.log(weights))[:5]]
    rivals = [lexicon.words[at] for at in set(likeliest.tolist()) if lexicon.weight[at] > weight]
    expected = [log(lexicon.weight_of(rival)) + lexicon.typo_score(rival, word) for rival in rivals]
    # Two words run together are as much a typo as a changed letter.
    for cut in range(1, len(word)):
        if word[cut:] not in lexicon.ids or word[:cut] not in lexicon.ids:
            continue
        first, second = lexicon.ngram_ids([word[:cut], word[cut:]])
        follows, is_seen = lexicon.ngrams.bigram(first, second)
        if first and second and is_seen and (together := log(lexicon.weight[first]) + follows) > log(weight):
            expected.append(together - 7)
    return log(weight) - max(expected, default=-np.inf)


def _indexes(words: list[str], arrays: Arrays) -> Arrays:
    targets = flagged(arrays["flags"], TARGET)
    common = arrays["weight"] >= 3
    # Sound-alikes are far from what was typed, so only a word that people use can be meant.
    sounded = targets & (arrays["weight"] >= 0.4)

    def entries(chosen: Array, deletions: int, by_sound: bool = False) -> tuple[list[str], Array, int]:
        ids = np.flatnonzero(chosen)
        return [sound(words[at]) if by_sound else words[at] for at in ids.tolist()], ids, deletions

    far = common | flagged(arrays["flags"], DRUG | MEDICAL)
    # A known misspelling leads to its word, so that "diaharea" is found by way of "diahrea".
    ids = dict(zip(words, range(len(words)), strict=True))
    by_ear = {typed: meant for meant, spellings in tables.spellings_by_ear().items() for typed in spellings}
    stepping_stones = {typed: ids[meant] for typed, meant in (by_ear | tables.misspellings()).items() if meant in ids}
    by_way_of = (list(stepping_stones), np.array(list(stepping_stones.values())), 1)
    return (
        build_index([entries(targets & far, 2), entries(targets & ~far, 1), by_way_of], "spelling_")
        | build_index([entries(sounded & common, 1, True), entries(sounded & ~common, 0, True)], "sound_")
        | build_index([entries(flagged(arrays["flags"], DRUG), 1)], "drug_")
    )
