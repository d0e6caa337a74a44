"""Speed with no broker."""

import gzip
import json
import os
import re
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from operator import truediv
from pathlib import Path
from statistics import median

from symspellpy import Verbosity

from benchmarks.peers import load_symspell
from benchmarks.tables import print_table
from lexnorm_core import Normalizer
from lexnorm_core.lexicon.build.sources import english_words
from tests.support.release import release_folder

TURNS = 3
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


def start_normalizing(path, options, python):
    # Away from the checkout, so that another environment runs its own code.
    command = [python, "-m", "worker", "normalize", path, *options]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=path.parent)


def normalize(path, *options, python=sys.executable):
    assert start_normalizing(path, options, python).wait() == 0


def processor_seconds(path, python):
    process = start_normalizing(path, (), python)
    _, status, used = os.wait4(process.pid, 0)
    assert status == 0
    return used.ru_utime + used.ru_stime


def release_python():
    """Of an environment that has the first release, with that release's own lock."""
    source = release_folder()
    python, uv = source / ".venv/bin/python", Path(sys.executable).with_name("uv")
    if not (source / ".venv/bin/lexnorm").exists():
        subprocess.run([uv, "venv", "--quiet", "--clear", "--python", sys.executable, source / ".venv"], check=True)
        pins = source / "requirements/runtime.lock"
        subprocess.run(
            [uv, "pip", "install", "--quiet", "--python", python, "--no-deps", "-r", pins, source], check=True
        )
    return python


def words(data, folder):
    known, release = set(map(str.lower, english_words())), release_python()
    (folder / "one.txt").write_text("a hedache\n")
    for python in (sys.executable, release):
        normalize(folder / "one.txt", python=python)  # The word-list cache is part of installing, not of starting.

    def row(name):
        path, size = data.root / f"stream/{name}.jsonl.gz", count_words(data, name)
        # A shared machine slows down for a minute at a time. Run at once, the two feel that alike.
        with ThreadPoolExecutor(2) as threads:
            times_release = median(
                truediv(*threads.map(processor_seconds, [path, path], [release, sys.executable])) for _ in range(TURNS)
            )
        ours = timed(normalize, path)
        bare, peer = timed(bare_loop, path, known), timed(symspell_loop, path)
        return [name, f"{size / ours:,.0f}", f"{times_release:.2f}", f"{peer / ours:.1f}", f"1/{ours / bare:.0f}"]

    header = ["Stream", "Words a second", "Times the first release", "Times symspellpy", "Of the bare loop"]
    print_table("Words a second", header, map(row, ("reddit", "reviews")))
    print(f"\nStart-up to the first post of `lexnorm normalize`: {timed(normalize, folder / 'one.txt'):.1f} s")


def jobs(data, _):
    """Two separate runs at once show what the machine's two cores can give."""
    path = data.root / "stream/reddit.jsonl.gz"
    one, two = timed(normalize, path), timed(normalize, path, "--jobs", "2")
    with ThreadPoolExecutor(2) as threads:
        side_by_side = timed(lambda: list(threads.map(normalize, [path, path])))
    row = [f"{one / two:.2f}", f"{2 * one / side_by_side:.2f}"]
    print_table("Times one process", ["`--jobs 2`", "Two separate runs at once"], [row])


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
