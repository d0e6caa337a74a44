"""The work on a text grows in step with its length, whatever the text is.

No time is compared with a limit. The processor time for a text is compared with that for a shorter one of its kind.
"""

import gc
import random
import re
import time
from string import ascii_lowercase

import pytest

import lexnorm_core
import worker
from lexnorm_core import Normalizer, Options
from lexnorm_core.analysis.uses import Uses
from lexnorm_core.text.redaction import redact
from tests.support.patterns import Pump, Use, pumps_for, uses_in

# Linear work grows by this factor from the short text to the long one, and quadratic work by its square.
SCALE = 8
# Halfway between the two, on a logarithmic scale.
MAX_GROWTH = SCALE**1.5
# Bounded repeats reach 2,000 characters, and must not look unbounded in the short text.
SHORT = 3000
# A pattern's texts are all tried at this length.
TRIAL = 1000
# Only this many of the slowest are then scaled.
SLOWEST = 3
# A busy machine can slow one run, but not all of these.
ATTEMPTS = 3
# These would be quadratic, but their callers cut the text short first.
GIVEN_SHORT_TEXTS = {"lexnorm_core.text.tags._find_last_word", "worker.posts.prose._has_known_path"}

USES = uses_in(lexnorm_core) + uses_in(worker)


def name_of(use):
    return f"{use.module}.{use.name}"


def cost(work, make_text, length):
    """The making of the text is counted too, so that a search that fails at once still costs something."""
    # A collection takes as long as the whole test run has objects, whatever the text.
    gc.disable()
    try:
        start = time.thread_time_ns()
        work(make_text(length))
        return time.thread_time_ns() - start
    finally:
        gc.enable()


def grows_in_step(work, make_text):
    for attempt in range(ATTEMPTS):
        # Each attempt has texts of its own, so that no cache answers for them.
        length = SHORT + 100 * attempt
        if cost(work, make_text, SCALE * length) <= MAX_GROWTH * cost(work, make_text, length):
            return True
    return False


def pump_that_is_too_slow(use):
    pumps = sorted(pumps_for(use.pattern), key=lambda pump: cost(use.run, pump.text, TRIAL), reverse=True)
    return next((pump for pump in pumps[:SLOWEST] if not grows_in_step(use.run, pump.text)), None)


@pytest.mark.parametrize("use", [use for use in USES if name_of(use) not in GIVEN_SHORT_TEXTS], ids=name_of)
def test_a_pattern_takes_linear_time(use):
    assert pump_that_is_too_slow(use) is None


@pytest.mark.parametrize(("pattern", "method"), [(r"<a[^>]*>", "sub"), (r"width=.*;.*px", "match")])
def test_a_quadratic_pattern_is_caught(pattern, method):
    assert pump_that_is_too_slow(Use("", "", re.compile(pattern), method))


def test_patterns_are_found_wherever_they_are_kept():
    bound = "lexnorm_core.text.tokenizer._split"
    bare = "lexnorm_core.text.casing._PRONOUN_I"
    in_closures = "lexnorm_core.text.protected_spans._FINDERS"
    assert {bound, bare, in_closures} <= set(map(name_of, USES))


def new_words(length):
    chance = random.Random(length)
    return " ".join("the " + "".join(chance.choices(ascii_lowercase, k=7)) for _ in range(length // 12))


TEXTS = {
    "one word": Pump("", "ab").text,
    "a name and a dose": Pump("", "zoloft", "50mg").text,
    "one hashtag": Pump("#", "Pain").text,
    "one gap": Pump("the pain", ".").text,
    "contractions": Pump("", "it's not what I didn\x19t say ").text,
    "short forms": Pump("", "my appt. w/ the DR is soon ").text,
    "protected words": Pump("", "the side effects of zolofft ").text,
    "hosts": Pump("", "www.").text,
    "one address": Pump("https://example.org/", "a,").text,
    "addresses": Pump("", "sam [at] example.org or @sam, ").text,
    "numbers": Pump("call ", "202 555 0199 ").text,
    "markup": Pump("", "<b>*the*</b>&amp;").text,
}


@pytest.fixture(scope="module")
def normalizer():
    normalizer = Normalizer(Options(enable=["hashtag"], protected=["side effects"]))
    # What is loaded at first use must not count as work on a text.
    normalizer.normalize(" ".join(make_text(100) for make_text in TEXTS.values()))
    return normalizer


@pytest.mark.parametrize("kind", TEXTS)
def test_normalizing_takes_linear_time(normalizer, kind):
    assert grows_in_step(normalizer.normalize, TEXTS[kind])


@pytest.mark.parametrize("kind", TEXTS)
def test_redacting_takes_linear_time(kind):
    assert grows_in_step(redact, TEXTS[kind])


def test_noting_the_uses_of_words_takes_linear_time():
    uses = Uses()
    assert grows_in_step(lambda text: uses.note(text, None), lambda length: new_words(5 * length))
