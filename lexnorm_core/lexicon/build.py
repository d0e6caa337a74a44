"""Joins the word lists and the background into the arrays of a `Lexicon`."""

import re
from collections import Counter, defaultdict
from itertools import permutations
from math import log

import numpy as np
from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import sources, tables
from lexnorm_core.lexicon.confusions import build_confusions
from lexnorm_core.lexicon.index import build_index
from lexnorm_core.lexicon.letters import fit_letters
from lexnorm_core.lexicon.pairs import Pairs
from lexnorm_core.lexicon.screen import build_screen
from lexnorm_core.lexicon.words import (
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
    Lexicon,
    letter_set,
    sound,
)
from lexnorm_core.storage import Array, Arrays, pack_words, unpack_words
from lexnorm_core.text.language import build_language_hints

_is_plain = re.compile(r"[a-z]+(?:'[a-z]+)?").fullmatch
_is_stretched = re.compile(r"([a-hj-z])\1\1").search
_FIRST_WORD = 4  # the ids before it are the trigram model's marks
_EVERYDAY_POSTS = 100
# How far (in nats) a word must outnumber the typos expected of its neighbours, to be a target and to be trusted.
_TARGET_MARGIN, _TRUSTED_MARGIN, _UNATTESTED_MARGIN = 5.0, 7.0, 11.0


def build_lexicon(background: Arrays) -> Arrays:
    drugs = sources.drug_names()
    zipf = sources.zipf_frequencies("en", "large", 0)
    listed = _listed_words(drugs)
    listed.update(
        {word: RARE for word in sources.unabridged_words() & zipf.keys() if len(word) > 5 and word not in listed}
    )
    seen = unpack_words(background["words"])
    words = seen + sorted(filter(_is_plain, (listed.keys() | zipf.keys()) - set(seen)))

    arrays = dict(background)
    arrays["words"] = pack_words(words)
    arrays["flags"] = flags = np.array([listed.get(word, 0) for word in words], np.uint16)
    arrays["first_letters"] = np.array(words, "S1").view(np.uint8)
    arrays["letter_sets"] = np.array([letter_set(word) for word in words], np.uint32)
    arrays["zipf"] = np.array([zipf.get(word, 0) for word in words], np.float32)
    for name, absent in (("posts", 0), ("edited", 0), ("capitalized", 0.5)):
        values = background[name].astype(np.float32)
        arrays[name] = np.pad(values, (0, len(words) - len(seen)), constant_values=absent)
        arrays[name][:_FIRST_WORD] = absent
    arrays["zipf"][:_FIRST_WORD] = 0
    arrays["weight"] = (arrays["posts"] + 0.003 * 10 ** arrays["zipf"] + 0.1 + 0.2 * (flags > 0)).astype(np.float32)
    substances: dict[str, int] = {}
    arrays["substance"] = np.array(
        [substances.setdefault(min(drugs[word]), len(substances) + 1) if word in drugs else 0 for word in words]
    )
    arrays |= fit_letters([word for word, flag in listed.items() if flag & (PROPER | DRUG | MEDICAL)])
    arrays |= build_language_hints(sources.foreign_frequencies(), zipf)

    # Judging the doubtful words takes an index of the sure ones; the final index holds both.
    _mark_listed(words, arrays)
    draft = Lexicon(arrays | _indexes(words, arrays))
    _mark_doubtful(draft)
    _withdraw_drug_misspellings(draft)
    arrays |= _indexes(words, arrays)
    pairs = Pairs(Lexicon(arrays))
    arrays |= build_confusions(Lexicon(arrays), pairs)
    return arrays | build_screen(Lexicon(arrays), pairs)


def _listed_words(drugs: dict[str, list[str]]) -> Counter[str]:
    english = set(sources.english_words()) | tables.word_list("words")
    lower_case = set(filter(str.islower, english)) | {"i", "i'm", "i've", "i'll", "i'd"}
    british_verbs = {re.sub(r"(?<=...)iz(?=e|ing|ation)", "is", word) for word in lower_case if "iz" in word}
    flags: Counter[str] = Counter()
    for flag, members in (
        (ENGLISH, lower_case),
        (PROPER, {word.lower() for word in english} - lower_case),
        (DRUG, drugs.keys() | tables.word_list("drugs")),
        (
            MEDICAL,
            sources.words_in([*sources.disease_names(), *drugs])
            | sources.diagnosis_words()
            | tables.word_list("medical"),
        ),
        (INFORMAL, (tables.short_forms() | tables.british_spellings().keys() | british_verbs) - lower_case),
    ):
        flags.update(dict.fromkeys(members, flag))
    return flags


def _mark_listed(words: list[str], arrays: Arrays) -> None:
    flags, lengths = arrays["flags"], np.array([len(word) for word in words])
    own = tables.word_list("medical") | tables.word_classes("guarded")["unit"]
    sure = (flags & (ENGLISH | DRUG) > 0) | np.array([word in own for word in words])
    names = (flags & PROPER > 0) & (lengths > 3)
    possessive = np.array([word.endswith("'s") for word in words]) & (arrays["posts"] == 0)
    british = np.array([word in tables.british_spellings() for word in words]) & (arrays["posts"] > 0)
    flags[sure | names | (flags & INFORMAL > 0)] |= TRUSTED
    flags[((sure | names) & ~possessive & (arrays["zipf"] + (flags & (DRUG | MEDICAL)) > 0)) | british] |= TARGET
    flags[(flags & ENGLISH > 0) & (flags & DRUG == 0) & (arrays["posts"] >= _EVERYDAY_POSTS)] |= EVERYDAY
    flags[:_FIRST_WORD] = 0


def _mark_doubtful(lexicon: Lexicon) -> None:
    """Judge words that only the background, or a part of a long medical name, vouches for: both hold misspellings."""
    flags = lexicon.arrays["flags"]
    doubtful = (flags & TRUSTED == 0) & ((lexicon.arrays["posts"] > 0) | (flags & (MEDICAL | RARE) > 0))
    for at in np.flatnonzero(doubtful).tolist():
        word, rare = lexicon.words[at], lexicon.posts[at] == 0
        if word in tables.misspellings() or _is_stretched(word):
            continue
        # The table of misspellings covers the background's plain words of four letters or more.
        reviewed = not rare and len(word) > 3 and word.isalpha()
        # A long, unseen part of a chemical name has no frequent neighbour; looking would only take time.
        margin = np.inf if reviewed or (rare and len(word) > 12) else _margin_over_typos(lexicon, word)
        margin += 2 * bool(flags[at] & LISTED) * (1 + (lexicon.zipf[at] >= 2)) + 3 * (lexicon.edited[at] >= 3)
        if margin >= _TRUSTED_MARGIN:
            flags[at] |= TRUSTED
        is_attested = not rare or lexicon.zipf[at] > 0
        if margin >= (_TARGET_MARGIN if is_attested else _UNATTESTED_MARGIN) and len(word) > 3:
            flags[at] |= TARGET


def _withdraw_drug_misspellings(lexicon: Lexicon) -> None:
    """The drug list holds misspellings and foreign spellings. They are left alone, but nothing is corrected to them."""
    by_substance: dict[int, list[int]] = defaultdict(list)
    for at in np.flatnonzero(lexicon.arrays["substance"]).tolist():
        by_substance[lexicon.arrays["substance"][at]].append(at)
    for names in by_substance.values():
        for rare, usual in permutations(names, 2):
            is_rarer = lexicon.weight[usual] > 4 * lexicon.weight[rare]
            is_plural = lexicon.words[rare] == lexicon.words[usual] + "s"
            if is_rarer and not is_plural and OSA.distance(lexicon.words[rare], lexicon.words[usual]) <= 2:
                lexicon.flags[rare] &= 0xFFFF ^ TARGET


def _margin_over_typos(lexicon: Lexicon, word: str) -> float:
    weight = lexicon.weight_of(word)
    ids, distances = lexicon.near(word)
    weights = lexicon.arrays["weight"][ids]
    likeliest = ids[np.argsort(4 * distances - np.log(weights))[:12]]
    rivals = [lexicon.words[at] for at in set(likeliest.tolist()) if lexicon.weight[at] > weight]
    expected = [log(lexicon.weight_of(rival)) + lexicon.typos.score(rival, word) for rival in rivals]
    # Two words run together are as much a typo as a changed letter.
    for cut in range(1, len(word)):
        first, second = lexicon.ngram_ids([word[:cut], word[cut:]])
        follows, at = lexicon.ngrams.bigram(first, second)
        if first and second and at >= 0 and (together := log(lexicon.weight[first]) + follows) > log(weight):
            expected.append(together - 7)
    return log(weight) - max(expected, default=-np.inf)


def _indexes(words: list[str], arrays: Arrays) -> Arrays:
    targets = arrays["flags"] & TARGET > 0
    common = arrays["weight"] >= 3
    # Sound-alikes are far from what was typed, so only a word that people use can be meant.
    sounded = targets & (arrays["weight"] >= 0.4)

    def entries(chosen: Array, deletions: int, by_sound: bool = False) -> tuple[list[str], Array, int]:
        ids = np.flatnonzero(chosen)
        return [sound(words[at]) if by_sound else words[at] for at in ids.tolist()], ids, deletions

    far = common | (arrays["flags"] & (DRUG | MEDICAL) > 0)
    # A known misspelling leads to its word, so that "diaharea" is found by way of "diahrea".
    ids = dict(zip(words, range(len(words)), strict=True))
    stepping_stones = {typed: ids[meant] for typed, meant in tables.misspellings().items() if meant in ids}
    by_way_of = (list(stepping_stones), np.array(list(stepping_stones.values())), 1)
    spellings = build_index([entries(targets & far, 2), entries(targets & ~far, 1), by_way_of])
    sounds = build_index([entries(sounded & common, 1, True), entries(sounded & ~common, 0, True)])
    return {f"spelling_{name}": array for name, array in spellings.items()} | {
        f"sound_{name}": array for name, array in sounds.items()
    }
