import pickle
from pathlib import Path

import numpy as np
import pytest
from gensim.models import FastText
from gensim.models.fasttext import save_facebook_model

from lexnorm_core import LexnormError, Normalizer, Options
from lexnorm_core.ranking.default.model import load_model
from lexnorm_core.ranking.published.vectors import load_vectors, unit
from lexnorm_core.storage import SHIPPED

STORED = Path(__file__).parents[2] / "stored"


def test_the_shipped_models_are_small():
    assert sum(path.stat().st_size for path in SHIPPED.iterdir()) < 30_000_000


def test_files_of_format_1_still_open():
    assert Normalizer(Options(model=STORED / "ranker-1.npz")).normalize("a bad hedache").normalized == "a bad headache"
    vectors = load_vectors(STORED / "vectors-1.npz")
    assert vectors.similarity("pain", vectors.direction("ache")) == pytest.approx(0.6, abs=0.01)


@pytest.mark.parametrize(
    ("change", "message"),
    [({"format": np.array(2)}, "upgrade"), ({"merge.output": np.array([print], object)}, "not a Lexnorm ranker")],
)
def test_a_newer_or_pickled_ranker_is_refused(tmp_path, change, message):
    with np.load(STORED / "ranker-1.npz") as arrays:
        np.savez(tmp_path / "ranker.npz", **dict(arrays) | change)
    with pytest.raises(LexnormError, match=message):
        load_model(tmp_path / "ranker.npz")


def test_other_peoples_vectors_load(tmp_path):
    model = FastText([["pain", "in", "my", "knee"]] * 20, vector_size=8, min_count=1, bucket=500, workers=1)
    save_facebook_model(model, str(tmp_path / "fasttext.bin"))
    model.wv.save_word2vec_format(str(tmp_path / "word2vec.bin"), binary=True)
    model.wv.save_word2vec_format(str(tmp_path / "word2vec.txt.gz"))
    for name in ("fasttext.bin", "word2vec.bin", "word2vec.txt.gz"):
        assert load_vectors(tmp_path / name).direction("knee") == pytest.approx(unit(model.wv["knee"]), abs=1e-4)
    assert load_vectors(tmp_path / "fasttext.bin").direction("knees") == pytest.approx(
        unit(model.wv["knees"]), abs=1e-4
    )

    (tmp_path / "gensim.model").write_bytes(pickle.dumps({}))
    with pytest.raises(LexnormError, match="pickle"):
        load_vectors(tmp_path / "gensim.model")
