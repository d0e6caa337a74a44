import shutil
from importlib.metadata import version
from pathlib import Path

import lexnorm_core
from lexnorm_core import Decision, Normalizer, Options

RANKER = Path(__file__).parents[1] / "stored/ranker-1.npz"


def produced_by(**options):
    return Normalizer(Options(**options)).normalize("fine").produced_by


def test_each_change_of_the_set_up_changes_the_fingerprint():
    changes = [
        {},
        {"profile": "social"},
        {"disable": ["split"]},
        {"method": "carvalho"},
        {"min_confidence": 0.5},
        {"protected": ["zorblax"]},
        {"drug_names": ["zorblax"]},
        {"terms": ["zorblax"]},
        {"abbreviations": {"zx": "zorblax"}},
        {"corrections": {"zx": "zorblax"}},
        {"decisions": [Decision("zx", "zorblax", "reject")]},
        {"watch": ["zorblax"]},
        {"watch": ["zorblax = zx"]},
        {"model": RANKER},
    ]
    assert len({produced_by(**options) for options in changes}) == len(changes)


def test_paths_order_and_case_do_not(tmp_path):
    assert produced_by(model=Path(shutil.copy(RANKER, tmp_path / "other.npz"))) == produced_by(model=RANKER)
    assert produced_by(protected=["b", "A"]) == produced_by(protected=["a", "b"])


def test_the_manifest_follows_protect_and_holds_no_word():
    normalizer = Normalizer()
    normalizer.protect(["zorblax"])
    manifest = normalizer.manifest()
    assert manifest["produced_by"] == normalizer.normalize("x").produced_by == produced_by(protected=["zorblax"])
    assert manifest["version"] == lexnorm_core.__version__ == version("lexnorm")
    assert "zorblax" not in str(manifest)
