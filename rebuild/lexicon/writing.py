"""Writes the file that `lexnorm_core/lexicon/shipped.py` maps."""

from pathlib import Path

import numpy as np

from lexnorm_core.lexicon.shipped import LEXICON_FILE
from lexnorm_core.util.storage import checksum_of_file, load_arrays, pack_words, replacing
from rebuild.lexicon.assembly import build_lexicon

BACKGROUND_FILE = Path(__file__).with_name("background.npz")
CONFUSIONS_FILE = Path(__file__).with_name("confusions.npz")


def write_lexicon() -> None:
    arrays = build_lexicon(load_arrays(BACKGROUND_FILE, "background"), load_arrays(CONFUSIONS_FILE, "confusions"))
    # These files are not in the wheel, and the manifest names them.
    arrays["source_checksums"] = pack_words(map(checksum_of_file, (BACKGROUND_FILE, CONFUSIONS_FILE)))
    fields = [(name, array.dtype, array.shape) for name, array in arrays.items()]
    record = np.zeros((), np.dtype(fields, align=True))
    for name, array in arrays.items():
        record[name] = array
    with replacing(LEXICON_FILE) as file:
        np.save(file, record)
