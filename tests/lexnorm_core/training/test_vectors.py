import pickle

import pytest
from gensim.models import FastText
from gensim.models.fasttext import save_facebook_model

from lexnorm_core import LexnormError
from lexnorm_core.methods.published.vectors import load_vectors, unit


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
