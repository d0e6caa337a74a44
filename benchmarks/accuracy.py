"""The tables of docs/accuracy.md: `python -m benchmarks.accuracy DATA [TABLE]...`."""

import random
import sys
from pathlib import Path

from benchmarks.drugs import drugs
from benchmarks.field import field
from benchmarks.margins import margins
from benchmarks.mentions import mentions, suggestions
from benchmarks.peers import Peer, hunspell_peer, symspell_peer
from benchmarks.recall import counts_alone, recall
from benchmarks.signals import emerging
from benchmarks.tables import print_table
from lexnorm_core import Normalizer, Options, RollingCounts
from lexnorm_core.counts.table import Counts
from lexnorm_core.evaluation.gold import GoldPost, Mistake, parse_gold
from lexnorm_core.evaluation.scores import broken_in_10k_words, correction_score, judge_all
from lexnorm_core.evaluation.wnut import judge_tweets
from lexnorm_core.options import METHODS
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.tokens.doc import Doc
from rebuild.data.datasets import Datasets

SPELLING = Options(profile="spelling")


def first_candidate_right(corrector, pairs):
    pipeline = None if isinstance(corrector, Peer) else Pipeline(corrector.options, Counts())

    def first(word):
        if pipeline is None:
            return (corrector.suggest(word) or "").lower()
        return next((judged.ranking.candidates[0].words for judged in pipeline.rankings([word])[0]), None)

    return sum(first(typed) == meant for typed, meant in pairs) / len(pairs)


def forum_figures(posts, verdicts):
    non_word, everything = (correction_score(verdicts, real_words=flag) for flag in (False, True))
    return [
        non_word.precision,
        non_word.recall,
        non_word.f1,
        everything.f1,
        f"{broken_in_10k_words(posts, verdicts):.1f}",
    ]


def methods(data):
    forum, gist, nlm = (parse_gold(data.records(f"gold/{name}.jsonl")) for name in ("forum", "gist", "nlm-questions"))

    def row(name, spelling, social):
        fixed = [correction_score(judge_all(social, posts), real_words=True).recall for posts in (gist, nlm)]
        tweets = correction_score(list(judge_tweets(social, data.tweets()[1])), real_words=True).f1
        clinical = first_candidate_right(spelling, data.pairs("clinical.tsv"))
        return [name, *forum_figures(forum, judge_all(spelling, forum)), *fixed, clinical, tweets]

    def rows():
        for method, vectors in [*((method, None) for method in METHODS), ("dirkson", "none")]:
            pair = [
                Normalizer(Options(profile=name, method=method, vectors=vectors)) for name in ("spelling", "social")
            ]
            yield row(f"`{method}`, no vectors" if vectors else f"`{method}`", *pair)
        peers = {"symspellpy": symspell_peer(), "symspellpy with drug and disease names": symspell_peer(medical=True)}
        for name, peer in (peers | {"Hunspell (spylls)": hunspell_peer()}).items():
            yield row(name, peer, peer)

    header = ["Method", "Non-word P", "R", "F1", "All F1", "Broken in 10k", "GIST", "NLM", "Clinical", "W-NUT F1"]
    print_table("All methods", header, rows())


def corpus_size(data):
    forum = parse_gold(data.records("gold/forum.jsonl"))
    texts = data.texts("stream/reviews.jsonl.gz") + data.texts("stream/reddit.jsonl.gz")
    random.Random(0).shuffle(texts)

    def row(size):
        counts = RollingCounts()
        for text in texts[:size]:
            counts.add_standing(text)
        dirkson = judge_all(Normalizer(Options(profile="spelling", method="dirkson"), counts), forum)
        ours = forum_figures(forum, judge_all(Normalizer(SPELLING, counts), forum))
        return [f"{size:,}", *ours, correction_score(dirkson, real_words=False).f1]

    header = ["Posts counted", "Non-word P", "R", "F1", "All F1", "Broken in 10k", "`dirkson` F1"]
    print_table("Corpus size", header, map(row, (0, 1000, 10_000, len(texts))))


def with_noise(text, share, chance):
    """Dirkson's noise: a letter is deleted, doubled, or swapped with the next."""
    doc = Doc(text)
    parts = []
    mistakes = []
    copied = 0
    for position, word in enumerate(doc.words):
        if word.isalpha() and len(word) > 2 and chance.random() < share:
            (start, end) = doc.span(position)
            at = chance.randrange(len(word) - 1)
            written = text[start:end]
            middle = chance.choice([written[at + 1], written[at] + written[at : at + 2], written[at : at + 2][::-1]])
            if (typed := written[:at] + middle + written[at + 2 :]) != written:
                parts += [text[copied:start], typed]
                length = sum(map(len, parts))
                copied = end
                mistakes.append(Mistake(length - len(typed), length, (word,), "nonword"))
    return GoldPost("".join([*parts, text[copied:]]), tuple(mistakes))


def noise(data):
    clean = [post.text for post in parse_gold(data.records("gold/forum.jsonl")) if not post.mistakes]
    normalizers = [Normalizer(Options(profile="spelling", method=method)) for method in ("default", "dirkson")]

    def row(percent):
        chance = random.Random(percent)
        posts = [with_noise(text, percent / 100, chance) for text in clean * 3]
        ours, dirkson = (correction_score(judge_all(one, posts), real_words=True) for one in normalizers)
        return [f"{percent}%", ours.precision, ours.recall, ours.f1, dirkson.f1]

    print_table("Injected noise", ["Words mistyped", "P", "R", "F1", "`dirkson` F1"], map(row, (1, 2, 3, 4, 8, 16)))


def unknown_words(data):
    def row(name):
        normalizer = Normalizer()
        words = 0
        before = 0
        after = 0
        for result in map(normalizer.normalize, data.texts(f"stream/{name}.jsonl.gz")):
            words = words + result.words
            before = before + result.unknown_before
            after = after + result.unknown_after
        return [name, f"{before / words:.2%}", f"{after / words:.2%}", f"{1 - after / before:.0%}"]

    print_table("Unknown words", ["Stream", "Before", "After", "Fall"], map(row, ("reddit", "reviews")))


def classifier(data):
    from sklearn.feature_extraction.text import TfidfVectorizer
    from sklearn.model_selection import RepeatedStratifiedKFold, cross_val_score
    from sklearn.pipeline import make_pipeline
    from sklearn.svm import LinearSVC

    records = data.records("classification/psytar-adr.jsonl")

    def row(profile):
        normalizer = profile and Normalizer(Options(profile=profile))
        texts = [normalizer.normalize(record["text"]).normalized if profile else record["text"] for record in records]
        folds = RepeatedStratifiedKFold(n_splits=10, n_repeats=3, random_state=0)
        labels = [record["label"] for record in records]
        scores = cross_val_score(make_pipeline(TfidfVectorizer(), LinearSVC()), texts, labels, cv=folds, scoring="f1")
        return [f"`{profile}`" if profile else "As written", float(scores.mean()), float(scores.std())]

    print_table("A classifier", ["Text", "F1", "Standard deviation"], map(row, (None, "spelling", "medical")))


if __name__ == "__main__":
    root, *chosen = sys.argv[1:]
    for table in (
        field,
        recall,
        drugs,
        counts_alone,
        margins,
        mentions,
        suggestions,
        emerging,
        methods,
        corpus_size,
        noise,
        unknown_words,
        classifier,
    ):
        if not chosen or table.__name__ in chosen:
            table(Datasets(Path(root)))
