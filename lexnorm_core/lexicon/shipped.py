"""The lexicon that ships in the wheel. It is mapped from disk, so that all processes share one copy of its arrays."""

from functools import cache
from pathlib import Path

import numpy as np

from lexnorm_core.errors import LexnormError
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lm.sounds import add_known_sounds
from lexnorm_core.util.storage import unpack_words

#: One record, with a field for each array. `rebuild/lexicon/` writes it when the wheel is built.
LEXICON_FILE = Path(__file__).with_name("lexicon.npy")


@cache
def default_lexicon() -> Lexicon:
    try:
        record = np.asarray(np.load(LEXICON_FILE, mmap_mode="r"))
    except (OSError, ValueError) as error:
        raise LexnormError(f"cannot read {LEXICON_FILE}: install Lexnorm again, or run make in a checkout") from error
    lexicon = Lexicon({name: record[name] for name in record.dtype.names or ()})
    # Only the words that the background has, which come first, have one.
    add_known_sounds(zip(lexicon.words, unpack_words(record["sounds"]), strict=False))
    return lexicon
