"""The shipped lexicon. Building it takes a while, so the result is kept on disk."""

import gc
import hashlib
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from lexnorm_core.errors import LexnormError
from lexnorm_core.language.sounds import sound
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.storage import SHIPPED, load_arrays, save_arrays

log = logging.getLogger(__name__)
# The two packages that can give the sounds of words differ on this one.
_SOUND_TEST = "much"


@cache
def default_lexicon() -> Lexicon:
    name = f"lexicon-{_fingerprint()}.npz"
    for folder in _folders():
        with suppress(LexnormError):
            return Lexicon(load_arrays(folder / name, "lexicon"))

    from lexnorm_core.lexicon.build.arrays import build_lexicon

    log.warning("Building the word-list cache. This happens once, and takes about half a minute.")
    background = load_arrays(SHIPPED / "background.npz", "background")
    with _collector_paused():
        arrays = build_lexicon(background, lambda stage: log.warning("... %s", stage))
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            for outdated in folder.glob("lexicon-*.npz"):
                outdated.unlink()
            save_arrays(folder / name, "lexicon", arrays, compress=False)
            break
    else:
        log.warning("The word-list cache could not be saved. Set LEXNORM_CACHE_DIR to a folder that can be written.")
    return Lexicon(arrays)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The build keeps millions of small objects, which the garbage collector would walk again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _folders() -> list[Path]:
    if chosen := os.environ.get("LEXNORM_CACHE_DIR"):
        return [Path(chosen)]
    folders = [Path(sys.prefix, "var", "cache", "lexnorm")] if sys.prefix != sys.base_prefix else []
    with suppress(RuntimeError, KeyError):  # A service's user may have no home folder.
        folders.append(user_cache_path("lexnorm"))
    return [folder for folder in folders if folder.is_absolute()]


def _fingerprint() -> str:
    """Returns a hash of all that the lexicon is built from. The packaged word lists are pinned to exact versions."""
    here = Path(__file__).parent
    inputs = [
        *here.glob("**/*.py"),
        *here.parent.glob("language/*.py"),
        *here.glob("data/*.txt"),
        here.parent / "text/language.py",
        SHIPPED / "background.npz",
    ]
    digest = hashlib.sha256(sound(_SOUND_TEST).encode())
    for path in sorted(inputs):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
