"""The public data that the shipped models are built from and measured on."""

import csv
import gzip
import random
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import orjson

from lexnorm_core.util.arguments import as_seconds
from rebuild.data.parts import Part, part_of

# A fifth of the labelled tweets.
_TEST_TWEETS = 590
# Enough texts to inject errors into, and few enough for the models to spare.
_UNSEEN_PROSE = 600
# The rare-disease stream is not among these: the threads repeat it, with no communities to divide it by.
_POST_FILES = ("stream/reviews", "stream/communities", "stream/tweets", "stream/health-2013", "text/everyday")


class StreamPost(NamedTuple):
    id: str
    text: str
    community: str | None
    stream: str
    created_at: float | None


@dataclass(frozen=True)
class Datasets:
    root: Path

    def records(self, name: str) -> list[dict[str, Any]]:
        path = self.root / name
        with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as lines:
            return [orjson.loads(line) for line in lines]

    def texts(self, name: str) -> list[str]:
        return [record["text"] for record in self.records(name)]

    def tweets(self) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
        """Returns those for training, and those for measuring."""
        tweets = orjson.loads((self.root / "wnut/train.json").read_bytes())
        return tweets[:-_TEST_TWEETS], tweets[-_TEST_TWEETS:]

    def pairs(self, name: str) -> list[tuple[str, str]]:
        """Returns (typed, meant) pairs. They are for measuring: no model learns from them."""
        lines = (self.root / "pairs" / name).read_text("utf-8").lower().splitlines()
        return [(typed, meant) for typed, meant in (line.split("\t") for line in lines)]

    @cached_property
    def drug_names(self) -> dict[str, str]:
        """Returns real names of drugs, each with its ingredients."""
        with gzip.open(self.root / "drug-names.tsv.gz", "rt", encoding="utf-8") as lines:
            return {row["name"]: row["ingredients"] for row in csv.DictReader(lines, delimiter="\t")}

    @cached_property
    def _posts(self) -> list[StreamPost]:
        gold = {record["id"] for record in self.records("gold/forum.jsonl")}
        return [
            StreamPost(record["id"], record["text"], record.get("community"), name, _seconds(record.get("created_at")))
            for name in _POST_FILES
            for record in self.records(f"{name}.jsonl.gz")
            if record["id"] not in gold
        ]

    def posts(self, *parts: Part) -> list[StreamPost]:
        """Returns posts in the order of their streams, which is that of time. The gold posts are in no part."""
        return [post for post in self._posts if part_of(post.id, post.community) in parts]

    @cached_property
    def unseen_prose(self) -> list[str]:
        """Returns edited texts that stay out of every model, for errors to be injected into."""
        return random.Random(0).sample(self.texts("text/medquad.jsonl.gz"), _UNSEEN_PROSE)

    def reviews_outside(self, *parts: Part) -> list[str]:
        return [post.text for post in self._posts if post.community is None and part_of(post.id, None) not in parts]


def _seconds(time: str | float | None) -> float | None:
    return None if time is None else as_seconds(time)
