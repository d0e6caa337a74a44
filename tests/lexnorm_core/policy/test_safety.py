"""Meaning is safe, whatever the counts say and whichever method is used."""

import random
from string import ascii_lowercase

import pytest

from lexnorm_core import Normalizer, Options
from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, TARGET
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.options import METHODS
from lexnorm_core.policy.policy import Policy
from lexnorm_core.ranking import Candidate, Query, Ranking
from lexnorm_core.text.edits import CORRECTIONS
from lexnorm_core.text.tokenizer import words_in
from lexnorm_core.tokens.doc import Doc
from tests.support.counts import tally


def objection(text, meant, confidence):
    """Returns the policy's reason to refuse a correction of all but the first and last words."""
    lexicon = default_lexicon()
    doc = Doc(text)
    policy = Policy(lexicon, dict.fromkeys(CORRECTIONS, 0.0) | {"real_word": 0.8}, is_published=False)
    ranking = Ranking(1, len(doc.words) - 2, [Candidate(meant, "real_word", confidence, {})])
    return policy.reason_to_leave(Query(doc, CountsView(Counts(), lexicon)), ranking)


@pytest.fixture(scope="module")
def look_alikes():
    """Each drug, with the other drugs within two edits of it."""
    lexicon = default_lexicon()
    drugs = sorted(filter(str.isalpha, lexicon.having(DRUG)))
    return {drug: [other for other in lexicon.within(drug, 2) if lexicon.flags_of(other) & DRUG] for drug in drugs}


@pytest.mark.long
def test_no_drug_becomes_another_however_frequent_that_is(look_alikes):
    counts = Counts()
    changed = {}
    normalizer = Normalizer(Options(profile="spelling", min_confidence=0), counts)
    for drug, others in look_alikes.items():
        counts.total.clear()
        counts.add(tally({drug: 1} | dict.fromkeys(others, 100)))
        if drug not in (after := normalizer.normalize(f"I take {drug} daily").normalized).split():
            changed[drug] = after
    assert len(look_alikes) > 26_000
    assert changed == {}


@pytest.mark.long
def test_a_word_halfway_between_two_drugs_becomes_neither(look_alikes):
    lexicon = default_lexicon()
    counts = Counts()
    tried = 0
    normalizer = Normalizer(Options(profile="spelling"), counts)
    pairs = [(drug, other) for drug, others in look_alikes.items() for other in others if len(drug) == len(other) > 5]
    for drug, other in random.Random(0).sample(pairs, min(3000, len(pairs))):
        differing = [at for at in range(len(drug)) if drug[at] != other[at]]
        if len(differing) == 2 and not lexicon.same_drug(drug, other) and lexicon.flags_of(drug) & TARGET:
            halfway = drug[: differing[1]] + other[differing[1] :]
            if halfway in tables.misspellings():
                continue
            counts.total.clear()
            counts.add(tally({other: 100, drug: 1}))
            after = set(normalizer.normalize(f"I take {halfway} daily").normalized.split())
            assert after.isdisjoint({drug, other}), halfway
            tried += 1
    assert tried > 500


@pytest.mark.parametrize(
    "word",
    [
        "hypetension",
        "hyporglycemia",
        "hyprthyroidism",
        "mecrocephaly",
        "intrcellular",
        "nhealthy",
        "iregular",
        "nonitchy",
        "unbloated",
    ],
)
def test_a_word_that_could_mean_its_opposite_is_left(taught, word):
    normalizer = taught(hypertension=300, hypoglycemia=300, hypothyroidism=300, healthy=300, regular=300, bloated=300)
    assert normalizer.normalize(f"it was {word} again").edits == ()


@pytest.mark.parametrize("method", METHODS)
def test_every_method_fixes_a_plain_misspelling_and_obeys_the_guards(method):
    normalizer = Normalizer(Options(profile="spelling", method=method))
    assert "medication" in normalizer.normalize("the doctor changed my medicaton last week").normalized
    guarded = {"not", "hydralazine", "50", "mcgg", "hypetension", "never"}
    assert guarded <= set(
        normalizer.normalize("not hydralazine at 50 mcgg for hypetension and never again").normalized.split()
    )


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("couldent", "could"),
        ("nott", "note"),
        ("now", "not"),
        ("a typical", "atypical"),
        ("unwell", "well"),
        ("for", "four"),
    ],
)
def test_the_guards_refuse_what_a_method_might_propose(typed, meant):
    assert objection(f"it {typed} so", meant, 1.0)
    assert not objection("it hedache so", "headache", 1.0)


@pytest.mark.parametrize(
    ("text", "meant", "needed"),
    [
        ("it teh so", "the", 0.8),
        ("it dolsed so", "dolased", 0.95),
        ("it sight so", "site", 0.9),
    ],
)
def test_the_more_is_at_stake_the_more_confidence_is_needed(text, meant, needed):
    assert not objection(text, meant, 0.9999)
    assert bool(objection(text, meant, needed)) == (needed > 0.8)


def test_no_foreign_or_wrong_spelling_of_a_drug_is_a_correction():
    spellings = ("ibuprofeno", "metformina", "paracetamolo", "amoxicilline", "sertralin", "propanolol")
    assert [word for word in spellings if default_lexicon().flags_of(word) & TARGET] == []


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("I take amlopodine daily", "amlodipine"),
        ("unable to take ibuprophin anymore", "ibuprofen"),
        ("it gave me costipation", "constipation"),
        ("I am intrested in it", "interested"),
        ("I had sever pain", "severe"),
    ],
)
def test_the_guards_let_a_plain_fix_of_a_well_known_word_pass(normalizer_for, text, meant):
    assert meant in normalizer_for("spelling").normalize(text).normalized.split()


@pytest.mark.parametrize(("typed", "meant"), [("sextrafine", "sertraline"), ("gabavextin", "gabapentin")])
def test_a_name_with_letters_of_its_own_may_be_another_drug(fix, typed, meant):
    assert meant not in fix(f"I have been taking {typed} for two weeks")


def negates(text):
    return any(map(tables.is_negation, words_in(text)))


@pytest.mark.parametrize(
    "form", ["havnae", "hasny", "willna", "didnae", "doesnay", "wisnae", "hadn", "couldna", "isnie"]
)
@pytest.mark.parametrize("method", ["default", "noisy-channel"])
def test_a_dialect_negation_is_left_or_stays_a_negation(form, method):
    result = Normalizer(Options(method=method, min_confidence=0)).normalize(f"it {form} been bad")
    assert result.edits == () or negates(result.normalized)


def one_letter_slips(word):
    cuts = [(word[:at], word[at:]) for at in range(len(word) + 1)]
    for before, after in cuts:
        yield before + after[1:]
        yield before + after[1:2] + after[:1] + after[2:]
        yield from (before + letter + rest for letter in ascii_lowercase for rest in (after, after[1:]))


@pytest.mark.parametrize(
    ("negation", "sentence"),
    [
        *[(word, "I {} had a seizure") for word in ("haven't", "havent", "hadn't", "never")],
        *[(word, "I {} feel sick") for word in ("don't", "dont", "didn't", "didnt", "won't", "can't", "cannot")],
        *[(word, "it {} helping") for word in ("isn't", "wasnt", "doesn't", "wouldnt", "couldn't")],
        ("not", "it did {} help"),
        ("no", "I had {} rash"),
        ("none", "I had {} of them"),
        ("nothing", "it did {} for me"),
        ("without", "I slept {} pain"),
    ],
)
def test_no_slip_of_a_negation_becomes_a_word_that_does_not_negate(normalizer_for, negation, sentence):
    """A slip that is itself a listed word, as "now" is, cannot be told from that word."""
    slips = sorted(set(one_letter_slips(negation)) - default_lexicon().trusted)
    results = normalizer_for("medical").normalize_many([sentence.format(slip) for slip in slips])
    changed = {slip: result.normalized for slip, result in zip(slips, results, strict=True) if result.edits}
    assert len(slips) > 20
    assert {slip: text for slip, text in changed.items() if not negates(text)} == {}
