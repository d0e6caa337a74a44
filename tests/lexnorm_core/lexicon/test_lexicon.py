import os
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, TARGET, TRUSTED
from lexnorm_core.lexicon.index import DeletionIndex, GrowingIndex, build_index
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.rules.table_rule import read_rules
from rebuild.lexicon import sources

WORDS = st.text("abc", min_size=1, max_size=10)


@given(words=st.lists(WORDS, min_size=1, max_size=30, unique=True), typed=WORDS)
def test_both_indexes_find_all_that_a_scan_finds(words, typed):
    close = {word for word in words if OSA.distance(word, typed) <= 2}
    fixed = DeletionIndex(build_index([(words, np.arange(len(words)), 2)]), "")
    growing = GrowingIndex()
    for word in words:
        growing.add(word)
    assert close <= {words[at] for at in fixed.search([typed], [2])[1]} == growing.near(typed)
    growing.remove(words[0])
    assert close - {words[0]} <= growing.near(typed) <= set(words[1:])


def test_a_word_list_cannot_run_code(tmp_path):
    (tmp_path / "list.pickle").write_bytes(pickle.dumps(os.getcwd))
    with pytest.raises(pickle.UnpicklingError):
        sources.read_plain_pickle(tmp_path / "list.pickle")


def test_no_table_rewrites_a_drug_a_unit_or_a_plain_word_unconditionally():
    lexicon = default_lexicon()
    units = tables.word_classes("guarded")["unit"]
    rules = [rule for name in ("slang", "abbreviations", "apostrophes") for rule in read_rules(name)]
    free = [rule.written for rule in rules if not rule.neighbours and "social" not in rule.flags]
    assert [word for word in free if word in units or (lexicon.flags_of(word) & DRUG and len(word) > 3)] == []
    assert [word for word in free if lexicon.flags_of(word) & ENGLISH and lexicon.zipf_of(word) > 4.9] == []


def test_no_known_misspelling_is_offered_as_a_correction():
    assert [word for word in tables.misspellings() if default_lexicon().flags_of(word) & TARGET] == []


def test_no_listed_spelling_by_ear_is_a_right_word_or_a_drug():
    lexicon = default_lexicon()
    assert lexicon.spellings_by_ear.keys() == tables.spellings_by_ear().keys()
    spellings = [spelling for listed in lexicon.spellings_by_ear.values() for spelling in listed]
    assert [word for word in spellings if lexicon.has(word, TRUSTED | DRUG)] == []
    assert [word for word, _ in tables.words_by_ear() if lexicon.is_drug(word) or lexicon.is_clinical(word)] == []
