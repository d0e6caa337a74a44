"""Prints the processor seconds that the library takes for posts one at a time: `one_at_a_time.py STREAM`.

It uses only the public API, so any release can run it.
"""

import gzip
import json
import sys
import time
from itertools import islice

from lexnorm_core import Normalizer

POSTS = 10_000

if __name__ == "__main__":
    with gzip.open(sys.argv[1]) as lines:
        texts = [json.loads(line)["text"] for line in islice(lines, POSTS)]
    normalizer = Normalizer()
    started = time.process_time()
    for text in texts:
        normalizer.normalize(text)
    print(time.process_time() - started)
