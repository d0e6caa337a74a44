import numpy as np
import pytest

from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.lm.context_model import REACH
from lexnorm_core.lm.error_model import changes
from lexnorm_core.lm.ngrams import Ngrams, fit_ngrams, index_ngrams
from lexnorm_core.resources import Resources


def test_the_trigram_model_gives_probabilities():
    ngrams = Ngrams(index_ngrams(fit_ngrams(np.random.default_rng(0).zipf(1.5, 5000) % 20, 20)))
    words = np.arange(20)
    after_one, _ = ngrams.bigrams(np.full(20, 3), words)
    assert np.exp(after_one).sum() == pytest.approx(1, abs=0.06)
    assert after_one.tolist() == pytest.approx([ngrams.bigram(3, word)[0] for word in range(20)])

    _, pair_at = ngrams.bigrams(np.full(20, 2), np.full(20, 3))
    assert pair_at[0] >= 0
    assert np.exp(after_one + ngrams.trigram_gains(pair_at, words, after_one)).sum() == pytest.approx(1, abs=0.1)


def test_a_swap_is_one_change_and_common_slips_score_higher():
    assert list(changes("receive", "recieve")) == [("c", "ei", "ie", "v")]
    typos = default_lexicon().typos
    assert typos.score("stopped", "stoped") > typos.score("stopped", "stoqped") + 3


def test_the_context_model_gives_a_place_the_same_vector_in_any_batch():
    model = Resources(default_lexicon()).context_model
    contexts = np.random.default_rng(0).integers(0, 5000, (300, 2 * REACH))
    assert np.array_equal(model.encode(contexts), np.concatenate([model.encode(row[None]) for row in contexts]))
