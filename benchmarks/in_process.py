"""Speed with no broker.

A shared core slows down for a minute at a time. So the two sides of a ratio run at once on the same core, and
their processor times are compared.
"""

import json
import os
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.baseline import BASELINE, baseline_python
from benchmarks.tables import print_table
from lexnorm_core import Normalizer
from lexnorm_core.lexicon.flags import DRUG, ENGLISH
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.options import METHODS
from rebuild.data.drug_names import brands
from rebuild.lexicon.sources import english_words
from tests.support.workers import ROOT

SYMSPELL_LOOP = ROOT / "benchmarks/symspell_loop.py"
USAGE = ROOT / "benchmarks/usage.py"
# Nearly the longest legal text.
SLOWEST_POST_CHARACTERS = 450_000
# As many names as a large company's portfolio has.
WATCHED = 2000
# The careful method reads this many posts of a stream in a minute or two.
CAREFUL_POSTS = 1500
STREAMS = ("reddit", "reviews")


def timed(function, *arguments):
    started = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - started


def count_words(data, name):
    return sum(len(text.split()) for text in data.texts(f"stream/{name}.jsonl.gz"))


def usage_of(command, folder):
    """Returns a command's processor seconds and peak megabytes. It runs away from the checkout, to use its own code."""
    said = subprocess.run([sys.executable, USAGE, *command], stdout=subprocess.PIPE, cwd=folder, check=True).stdout
    seconds, megabytes = map(float, said.split())
    return seconds, megabytes


def normalizing(path, *options, python=sys.executable):
    """A later --jobs holds."""
    return [python, "-m", "worker", "normalize", path, "--jobs", "1", *options]


def normalize(path, *options):
    return usage_of(normalizing(path, *options), path.parent)


def times_as_fast(measure, ours, theirs):
    """Runs the two sides on each of two cores, and returns the ratio of their times."""

    def on_core(core, command):
        os.sched_setaffinity(0, {core})  # A process takes the cores of the thread that starts it.
        return measure(command)

    cores = sorted(os.sched_getaffinity(0))[:2]
    with ThreadPoolExecutor(2 * len(cores)) as threads:
        own, other = [threads.map(on_core, cores, [command] * len(cores)) for command in (ours, theirs)]
        return f"{sum(other) / sum(own):.2f}"


def processor_seconds_in(folder):
    return lambda command: usage_of(command, folder)[0]


def words(data, folder):
    seconds = processor_seconds_in(folder)

    def row(name):
        path = data.root / f"stream/{name}.jsonl.gz"
        rate = count_words(data, name) / seconds(normalizing(path))
        return [name, f"{rate:,.0f}", times_as_fast(seconds, normalizing(path), [sys.executable, SYMSPELL_LOOP, path])]

    print_table("Words a second", ["Stream", "Words a second", "Times symspellpy"], map(row, STREAMS))


def against_release(data, folder):
    """The default method may never get slower than the baseline."""

    def row(name):
        path = data.root / f"stream/{name}.jsonl.gz"
        commands = normalizing(path), normalizing(path, python=baseline_python())
        return [name, times_as_fast(processor_seconds_in(folder), *commands)]

    print_table("Against the last release", ["Stream", f"Times {BASELINE}"], map(row, STREAMS))


def careful(data, folder):
    """It reads part of a stream, start-up included. symspellpy's rate is that on the whole stream."""
    seconds = processor_seconds_in(folder)

    def row(name):
        texts = data.texts(f"stream/{name}.jsonl.gz")[:CAREFUL_POSTS]
        (folder / "part.jsonl").write_text("".join(json.dumps({"text": text}) + "\n" for text in texts))
        used, megabytes = normalize(folder / "part.jsonl", "--method", "careful")
        rate = sum(len(text.split()) for text in texts) / used
        peer = count_words(data, name) / seconds([sys.executable, SYMSPELL_LOOP, data.root / f"stream/{name}.jsonl.gz"])
        return [name, f"{rate:,.0f}", f"1/{peer / rate:.0f}", f"{megabytes:.0f}"]

    print_table("The careful method", ["Stream", "Words a second", "Of symspellpy's", "Peak MB"], map(row, STREAMS))


def watching(data, folder):
    """The second list is the worst case: half of its names are the drugs that people write most."""
    lexicon = default_lexicon()
    drugs = sorted(lexicon.having(DRUG) - lexicon.having(ENGLISH), key=lambda name: (-lexicon.weight_of(name), name))
    commonest = drugs[: WATCHED // 2] + random.Random(0).sample(drugs[WATCHED // 2 :], WATCHED // 2)

    def share(name, watched):
        (folder / "watch.txt").write_text("\n".join(watched))
        plain = normalizing(data.root / f"stream/{name}.jsonl.gz")
        return times_as_fast(processor_seconds_in(folder), [*plain, "--watch", "watch.txt"], plain)

    lists = brands(data, for_training=False)[:WATCHED], commonest
    rows = [[name, *(share(name, watched) for watched in lists)] for name in STREAMS]
    print_table(f"Share of the speed, with {WATCHED:,} names watched", ["Stream", "Brands", "Commonest drugs"], rows)


def jobs(data, _):
    """Two separate runs at once show what the machine's two cores can give."""
    path = data.root / "stream/reddit.jsonl.gz"
    one = timed(normalize, path)
    two = timed(normalize, path, "--jobs", "2")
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


def slowest_post(_, folder):
    """Nearly half of its words are new and are near many real ones, and the others seldom fit their places."""
    chance = random.Random(0)
    pieces = []
    dictionary = sorted({word for word in english_words() if word.isalpha() and word.islower()})
    while len(pieces) < SLOWEST_POST_CHARACTERS // 5:
        pieces += [*chance.choices(dictionary, k=chance.choice((1, 2))), "".join(chance.choices("aeioustnrlcdmp", k=4))]
    (folder / "slowest.txt").write_text(" ".join(pieces)[:SLOWEST_POST_CHARACTERS] + "\n")
    (folder / "one.txt").write_text("a hedache\n")

    def row(method):
        (seconds, megabytes), (_, idle) = (
            normalize(folder / name, "--method", method) for name in ("slowest.txt", "one.txt")
        )
        return [f"`{method}`", f"{seconds:.1f}", f"{megabytes - idle:.0f}"]

    print_table("The slowest legal post", ["Method", "Seconds, with start-up", "MB more than idle"], map(row, METHODS))
