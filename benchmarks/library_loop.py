"""Corrects a file's posts through the library: `library_loop.py FILE batches|single`."""

import json
import sys
from pathlib import Path

from lexnorm_core import Normalizer

if __name__ == "__main__":
    _, path, way = sys.argv
    with Path(path).open("rb") as lines:
        texts = [json.loads(line)["text"] for line in lines]
    normalizer = Normalizer()
    results = normalizer.normalize_many(texts) if way == "batches" else list(map(normalizer.normalize, texts))
