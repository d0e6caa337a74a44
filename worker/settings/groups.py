"""Defines the settings that commands share, in small groups."""

from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property
from pathlib import Path
from typing import get_args

import click

from lexnorm_core import LexnormError, RollingCounts, Window
from lexnorm_core.counts.window import DEFAULT_BUCKET_WORDS, WEEK
from lexnorm_core.options import KINDS, METHODS, PROFILES
from worker.settings.declaring import EXISTING_FILE, INPUT_FILE, setting
from worker.util.times import DateOrder, parse_time, time_zone

COUNTS_TOPIC = "lexnorm.counts"
GROUP = "lexnorm"
POSITIVE = click.IntRange(min=1)
PORT = click.IntRange(0, 65535)
_LIST = {"multiple": True, "metavar": "KIND"}
_FILES = {"multiple": True, "type": EXISTING_FILE}


@dataclass(frozen=True)
class DictionarySettings:
    drug_names: tuple[Path, ...] = setting(
        (), "Drugs to protect and correct to: a list, RxNorm's RXNCONSO.RRF, or an FDA product file.", **_FILES
    )
    terms: tuple[Path, ...] = setting((), "Medical terms to protect and correct to, in the same formats.", **_FILES)


@dataclass(frozen=True)
class CorrectorSettings(DictionarySettings):
    profile: str = setting("medical", "Which kinds of edit to make.", type=click.Choice(list(PROFILES)))
    enable: tuple[str, ...] = setting((), f"Also make these kinds of edit: {', '.join(KINDS)}.", **_LIST)
    disable: tuple[str, ...] = setting((), "Do not make these kinds of edit.", **_LIST)
    method: str = setting("default", "How corrections are chosen.", type=click.Choice(METHODS))
    min_confidence: float | None = setting(
        None,
        "Leave a word if its correction is less sure than this. Each method has its own default.",
        type=click.FloatRange(0, 1),
    )
    protected_words: tuple[Path, ...] = setting((), "A file of words that are never changed.", **_FILES)
    abbreviations: tuple[Path, ...] = setting((), "A file of 'short = long' lines.", **_FILES)
    corrections: tuple[Path, ...] = setting((), "A file of 'typed = meant' lines, which are always applied.", **_FILES)
    decisions: tuple[Path, ...] = setting((), "A reviewer's decisions, saved from 'lexnorm report'.", **_FILES)
    watch: tuple[Path, ...] = setting(
        (), "Products whose mentions to find: a file of 'name' or 'name = other name, other name' lines.", **_FILES
    )
    model: Path | None = setting(None, "A ranker from 'lexnorm train'.", type=EXISTING_FILE)
    vectors: str | None = setting(
        None,
        "Vectors for the published methods: from 'lexnorm train', word2vec or fastText; or 'none'.",
        metavar="FILE",
    )


@dataclass(frozen=True)
class FieldSettings:
    text_field: str | None = setting(None, "Where the text is: a dotted path in JSON, or a column.", metavar="PATH")
    id_field: str | None = setting(None, "Where the id is.", metavar="PATH")
    community_field: str | None = setting(None, "Where the community is.", metavar="PATH")
    time_field: str | None = setting(None, "Where the time of writing is.", metavar="PATH")
    author_field: str | None = setting(None, "Where the author is. A word needs several writers.", metavar="PATH")
    date_order: DateOrder | None = setting(
        None,
        "How to read a date such as 01/02/2026. Unset, a file's other dates decide.",
        type=click.Choice(get_args(DateOrder), case_sensitive=False),
    )
    timezone: tzinfo | None = setting(
        None, "The zone of times that name none, such as Europe/London. UTC if unset.", type=time_zone, metavar="ZONE"
    )

    @cached_property
    def paths(self) -> dict[str, str]:
        """Returns the `--*-field` options that are set, keyed by the part of a post that each names."""
        parts = "text", "id", "time", "community", "author"
        return {part: path for part in parts if (path := getattr(self, f"{part}_field"))}


@dataclass(frozen=True)
class FileSettings(FieldSettings):
    input_format: str = setting(
        "auto", "The format of input files.", type=click.Choice(["auto", "jsonl", "json", "csv", "tsv", "xml", "text"])
    )
    encoding: str | None = setting(None, "Their encoding, if it is not UTF-8, UTF-16 or Windows-1252.", metavar="NAME")


@dataclass(frozen=True)
class PrivacySettings:
    redact: bool = setting(
        False, "Mask URLs, email addresses, handles and phone numbers in every output field, 'text' included."
    )


@dataclass(frozen=True)
class WindowSettings:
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


@dataclass(frozen=True)
class TopicSettings:
    input_topic: tuple[str, ...] = setting(("posts.raw",), "Where raw posts arrive.", multiple=True)
    output_topic: str = setting("posts.normalized", "Where normalized posts go.")
    corrections_topic: str = setting("posts.corrections", "Where correction events go.")
    mentions_topic: str = setting("posts.mentions", "Where mentions go. It is needed only with --watch.")
    dead_letter_topic: str = setting("posts.dead-letters", "Where unusable messages go.")
    deltas_topic: str = setting("lexnorm.count-deltas", "Where normalizers send word counts.")
    counts_topic: str = setting(COUNTS_TOPIC, "The compacted changelog of the counts.")
    create_topics: bool = setting(True, "Create topics that are missing.")
    partitions: int = setting(4, "Partitions of a new input or count topic. Outputs follow the input.", type=POSITIVE)
    replication_factor: int | None = setting(
        None, "Copies of a new topic. The broker's default if unset.", type=POSITIVE
    )

    def __post_init__(self) -> None:
        if not self.inputs:
            raise LexnormError("--input-topic names no topic")

    @property
    def inputs(self) -> list[str]:
        return list(dict.fromkeys(name for names in self.input_topic for name in names.replace(",", " ").split()))


def parse_start_from(value: object) -> str | float:
    """Parses `--start-from` into "earliest", "latest" or Unix seconds."""
    if str(value).lower() in ("earliest", "latest"):
        return str(value).lower()
    return 0.0 if str(value) == "0" else parse_time(str(value))


@dataclass(frozen=True)
class ServiceSettings:
    group: str = setting(GROUP, "The prefix of the consumer groups and transactional ids.")
    instance_id: str | None = setting(
        None,
        "A name that this normalizer keeps across restarts, so that it clears its own unfinished transaction at once.",
    )
    start_from: str | float | None = setting(
        None,
        "Where to read a partition that the group has no offset for. Unset, offsets that have expired stop the worker.",
        type=parse_start_from,
        metavar="earliest|latest|TIME",
    )
    shards: int = setting(16, "Into how many entries a bucket's words are divided.", type=click.IntRange(1, 4096))
    batch_size: int = setting(2000, "The most posts in a transaction.", type=POSITIVE)
    linger_ms: int = setting(40, "How long a batch waits to fill.", type=click.IntRange(0, 60_000))
    fold_ms: int = setting(
        1000,
        "How long the counter gathers deltas before it writes. A few wait up to five times as long.",
        type=click.IntRange(10, 60_000),
    )
    session_timeout: int = setting(
        15,
        "Seconds of silence after which a process loses its partitions and its open transaction.",
        type=click.IntRange(6, 300),
    )
    max_message_bytes: int = setting(
        1_000_000,
        "The largest message to write. A lower limit on a topic is obeyed.",
        type=click.IntRange(4096, 100_000_000),
    )
    plain_text: bool = setting(True, "Take a message that is not JSON as the text of a post.")
    metrics_host: str = setting("127.0.0.1", "The address of /metrics, /healthz and /readyz.")
    metrics_port: int = setting(9464, "Their port. 0 takes any free one.", type=PORT)
    max_community_labels: int = setting(
        50, "Communities past this many share the label 'other'.", type=click.IntRange(0)
    )
