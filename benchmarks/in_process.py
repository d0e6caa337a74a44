"""Speed with no broker."""

import gzip
import json
import re
import subprocess
import sys
import time
from collections import Counter

from symspellpy import Verbosity

from benchmarks.peers import load_symspell
from benchmarks.tables import print_table
from lexnorm_core import Normalizer
from lexnorm_core.lexicon.sources import english_words

find_words = re.compile(r"[a-z]+(?:'[a-z]+)*").findall


def timed(function, *arguments):
    started = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - started


def count_words(data, name):
    return sum(len(text.split()) for text in data.texts(f"stream/{name}.jsonl.gz"))


def posts_as_words(path):
    with gzip.open(path) as lines:
        yield from (find_words(json.loads(line)["text"].lower()) for line in lines)


def bare_loop(path, known):
    counts, unknown = Counter(), 0
    for words in posts_as_words(path):
        counts.update(words)
        unknown += sum(word not in known for word in words)


def symspell_loop(path):
    symspell = load_symspell()
    for words in posts_as_words(path):
        for word in words:
            symspell.lookup(word, Verbosity.TOP, 2)


def normalize(path):
    subprocess.run([sys.executable, "-m", "worker", "normalize", path], stdout=subprocess.DEVNULL, check=True)


def words(data, folder):
    known = set(map(str.lower, english_words()))
    (folder / "one.txt").write_text("a hedache\n")
    normalize(folder / "one.txt")  # The word-list cache is part of installing, not of starting.

    def row(name):
        path, size = data.root / f"stream/{name}.jsonl.gz", count_words(data, name)
        ours, bare, peer = timed(normalize, path), timed(bare_loop, path, known), timed(symspell_loop, path)
        return [
            name,
            *(f"{size / seconds:,.0f}" for seconds in (ours, bare, peer)),
            f"1/{ours / bare:.0f}",
            f"{peer / ours:.1f}",
        ]

    header = ["Stream", "`lexnorm normalize`", "Bare loop", "symspellpy", "Of the bare loop", "Times symspellpy"]
    print_table("Words a second", header, map(row, ("reddit", "reviews")))
    print(f"\nStart-up to the first post of `lexnorm normalize`: {timed(normalize, folder / 'one.txt'):.1f} s")


def long_posts(data, _):
    prose = " ".join(data.texts("stream/reviews.jsonl.gz")[:3000])
    shapes = {
        "Prose": prose,
        "Misspellings": "hedache nausia and ",
        "One word": "a",
        "Addresses": "a@b.c/d.",
        "Markup": "<a **[&amp;",
    }

    def row(name):
        texts = [(shapes[name] * (size // len(shapes[name]) + 1))[:size] for size in (40_000, 400_000)]
        usual, tenfold = (timed(Normalizer().normalize, text) for text in texts)
        return [name, usual, tenfold, f"{tenfold / usual:.1f}"]

    print_table("Seconds for one long post", ["Made of", "40,000 characters", "400,000", "Ratio"], map(row, shapes))
