"""How posts are corrected, and which counts that starts from."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import click

from lexnorm_core import LexnormError, RollingCounts, Window
from lexnorm_core.counts.window import DEFAULT_BUCKET_WORDS, WEEK
from lexnorm_core.options import KINDS, METHODS, PROFILES
from worker.settings.declaring import EXISTING_FILE, INPUT_FILE, POSITIVE, setting

_LIST = {"multiple": True, "metavar": "KIND"}
_FILES = {"multiple": True, "type": EXISTING_FILE}


@dataclass(frozen=True)
class DictionarySettings:
    heading: ClassVar = "Your dictionaries"

    drug_names: tuple[Path, ...] = setting(
        (), "Drugs to protect and correct to: a list, RxNorm's RXNCONSO.RRF, or an FDA product file.", **_FILES
    )
    terms: tuple[Path, ...] = setting((), "Medical terms to protect and correct to, in the same formats.", **_FILES)


@dataclass(frozen=True)
class CorrectorSettings(DictionarySettings):
    heading: ClassVar = "Corrections and word lists"

    profile: str = setting("medical", "Which kinds of edit to make.", type=click.Choice(list(PROFILES)))
    enable: tuple[str, ...] = setting((), f"Also make these kinds of edit: {', '.join(KINDS)}.", **_LIST)
    disable: tuple[str, ...] = setting((), "Do not make these kinds of edit.", **_LIST)
    method: str = setting(
        "default",
        "How to correct: 'default', the more accurate and far slower 'careful', or a published method.",
        metavar="NAME",
        type=click.Choice(METHODS),
    )
    min_confidence: float | None = setting(
        None,
        "Leave a word if its correction is less sure than this. In 'find', drop the rows that are.",
        type=click.FloatRange(0, 1),
    )
    protected_words: tuple[Path, ...] = setting((), "A file of words that are never changed.", **_FILES)
    abbreviations: tuple[Path, ...] = setting((), "A file of 'short = long' lines.", **_FILES)
    corrections: tuple[Path, ...] = setting((), "A file of 'typed = meant' lines, which are always applied.", **_FILES)
    decisions: tuple[Path, ...] = setting((), "A reviewer's decisions, saved from 'lexnorm report'.", **_FILES)
    watch: tuple[Path, ...] = setting(
        (), "Products whose mentions to find: a table, or lines of 'name' or 'name = other name, other name'.", **_FILES
    )
    model: Path | None = setting(None, "A ranker from 'lexnorm train'.", type=EXISTING_FILE)
    language_model: Path | None = setting(
        None,
        "For --method careful: a folder with roberta-base. Unset, it comes from Hugging Face.",
        type=click.Path(exists=True, file_okay=False, path_type=Path),
    )
    vectors: str | None = setting(
        None,
        "Vectors for the published methods: from 'lexnorm train', word2vec or fastText; or 'none'.",
        metavar="FILE",
    )


@dataclass(frozen=True)
class PrivacySettings:
    heading: ClassVar = "Personal data"

    redact: bool = setting(
        False, "Mask URLs, email addresses, handles and phone numbers in every output field, 'text' included."
    )


@dataclass(frozen=True)
class WindowSettings:
    heading: ClassVar = "Word counts"

    bucket_seconds: int = setting(WEEK, "The length of one bucket of the counts' window.", type=POSITIVE)
    buckets: int = setting(52, "How many buckets the window holds.", type=POSITIVE)
    bucket_words: int = setting(
        DEFAULT_BUCKET_WORDS, "The most counts that a bucket holds. This bounds memory.", type=click.IntRange(min=1000)
    )

    def rolling_counts(self, saved: Path | None = None) -> RollingCounts:
        """Returns empty counts, or saved ones. Those bring their own window, unless another was asked for."""
        window = Window(bucket_seconds=self.bucket_seconds, buckets=self.buckets)
        if saved is None:
            return RollingCounts(window, bucket_words=self.bucket_words)
        counts = RollingCounts.load(saved)
        if window not in (Window(), counts.window):
            theirs = f"--bucket-seconds {counts.window.bucket_seconds} and --buckets {counts.window.buckets}"
            raise LexnormError(f"{saved} was counted with {theirs}: give those, or neither")
        return counts


@dataclass(frozen=True)
class CountsSettings:
    """Says which counts a command starts from."""

    heading: ClassVar = "Word counts"

    counts: Path | None = setting(None, "Start from saved counts, as 'lexnorm counts' writes them.", type=EXISTING_FILE)
    corpus: tuple[Path, ...] = setting(
        (), "A file of posts whose word counts are added, and never expire.", multiple=True, type=INPUT_FILE
    )

    @property
    def paths(self) -> tuple[Path, ...]:
        return (*filter(None, [self.counts]), *self.corpus)


@dataclass(frozen=True)
class LearningSettings(WindowSettings):
    learn: bool = setting(
        True, "Count each post as it passes. With --no-learn, the order of the posts changes nothing."
    )
