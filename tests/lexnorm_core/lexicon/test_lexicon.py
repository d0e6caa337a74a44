import os
import pickle
from math import exp

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import sources, tables
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.lexicon.index import DeletionIndex, GrowingIndex, build_index
from lexnorm_core.lexicon.ngrams import Ngrams, fit_ngrams
from lexnorm_core.lexicon.rules import read_rules
from lexnorm_core.lexicon.screen import Screen
from lexnorm_core.lexicon.typos import changes
from lexnorm_core.lexicon.words import DRUG, ENGLISH, TARGET
from lexnorm_core.text.document import Document

WORDS = st.text("abc", min_size=1, max_size=10)


@given(words=st.lists(WORDS, min_size=1, max_size=30, unique=True), typed=WORDS)
def test_both_indexes_find_all_that_a_scan_finds(words, typed):
    close = {word for word in words if OSA.distance(word, typed) <= 2}
    fixed, growing = DeletionIndex(build_index([(words, np.arange(len(words)), 2)]), ""), GrowingIndex()
    for word in words:
        growing.add(word)
    assert close <= {words[at] for run in fixed.near(typed, 2) for at in run} == growing.near(typed)
    growing.remove(words[0])
    assert close - {words[0]} <= growing.near(typed) <= set(words[1:])


def test_the_screen_finds_the_same_word_by_word_as_in_a_batch():
    texts = [
        "Their is a head ache, and I loose sleep. Its worse then before",
        "loose",
        "the side affects (to much) are here: my self, some thing, zzyzxq form the pills",
    ]
    screen, documents = Screen(default_lexicon()), list(map(Document, texts))
    found = screen.look(documents)
    assert found == [screen.look_at(document, range(len(document.words))) for document in documents]
    assert found[0].misfits
    assert found[0].halves


def test_the_trigram_model_gives_probabilities():
    ngrams = Ngrams(fit_ngrams(np.random.default_rng(0).zipf(1.5, 5000) % 20, 20))
    pair_at = ngrams.bigram(2, 3)[1]
    assert pair_at >= 0
    assert sum(exp(ngrams.bigram(3, word)[0]) for word in range(20)) == pytest.approx(1, abs=0.06)
    assert sum(exp(ngrams.trigram(pair_at, word, ngrams.bigram(3, word)[0])) for word in range(20)) == pytest.approx(
        1, abs=0.1
    )


def test_a_swap_is_one_change_and_common_slips_score_higher():
    assert list(changes("receive", "recieve")) == [("c", "ei", "ie", "v")]
    typos = default_lexicon().typos
    assert typos.score("stopped", "stoped") > typos.score("stopped", "stoqped") + 3


def test_a_word_list_cannot_run_code(tmp_path):
    (tmp_path / "list.pickle").write_bytes(pickle.dumps(os.getcwd))
    with pytest.raises(pickle.UnpicklingError):
        sources.read_plain_pickle(tmp_path / "list.pickle")


def test_no_table_rewrites_a_drug_a_unit_or_a_plain_word_unconditionally():
    lexicon, units = default_lexicon(), tables.word_classes("guarded")["unit"]
    rules = [rule for name in ("slang", "abbreviations", "apostrophes") for rule in read_rules(name)]
    free = [rule.written for rule in rules if not rule.neighbours and "social" not in rule.flags]
    assert [word for word in free if word in units or (lexicon.flags_of(word) & DRUG and len(word) > 3)] == []
    assert [word for word in free if lexicon.flags_of(word) & ENGLISH and lexicon.zipf_of(word) > 4.9] == []


def test_no_known_misspelling_is_offered_as_a_correction():
    assert [word for word in tables.misspellings() if default_lexicon().flags_of(word) & TARGET] == []
