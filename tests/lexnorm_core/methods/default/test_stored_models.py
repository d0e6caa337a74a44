from contextlib import suppress
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from lexnorm_core import LexnormError, Normalizer, Options
from lexnorm_core.methods.default.ranker import load_ranker
from lexnorm_core.methods.published.vectors import load_vectors
from lexnorm_core.util.storage import SHIPPED, load_arrays, save_arrays

STORED = Path(__file__).parents[3] / "stored"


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
        load_ranker(tmp_path / "ranker.npz")


def test_any_damaged_byte_of_a_zip_directory_is_noticed_or_harmless(tmp_path):
    save_arrays(tmp_path / "cache", "lexicon", {"first": np.arange(3), "last": np.arange(4)}, compress=False)
    whole = (tmp_path / "cache").read_bytes()
    for at, flip in product(range(whole.index(b"PK\x01\x02"), len(whole)), (1, 255)):
        (tmp_path / "cache").write_bytes(whole[:at] + bytes([whole[at] ^ flip]) + whole[at + 1 :])
        with suppress(LexnormError):
            arrays = load_arrays(tmp_path / "cache", "lexicon")
            assert {name: array.tolist() for name, array in arrays.items()} == {
                "first": [0, 1, 2],
                "last": [0, 1, 2, 3],
            }
