"""The public data that the shipped models are built from and measured on."""

import gzip
import random
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import orjson
from rapidfuzz.distance import OSA

from lexnorm_core.training.background import Corpus

_TEST_TWEETS = 590
_HELD_OUT = {"reviews": 5000, "reddit": 1000, "medquad": 600}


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
        """Those for training, and those for measuring."""
        tweets = orjson.loads((self.root / "wnut/train.json").read_bytes())
        return tweets[:-_TEST_TWEETS], tweets[-_TEST_TWEETS:]

    def pairs(self, name: str) -> list[tuple[str, str]]:
        """(typed, meant)."""
        lines = (self.root / "pairs" / name).read_text("utf-8").lower().splitlines()
        if name.endswith(".tsv"):
            return [(typed, meant) for typed, meant in (line.split("\t") for line in lines)]
        entries = (line.split(": ") for line in lines)
        return [(typed.partition("*")[0], meant) for meant, spellings in entries for typed in spellings.split(", ")]

    @cached_property
    def misspellings(self) -> list[tuple[str, str]]:
        """Training pairs. The clinical pairs are kept for measuring."""
        pairs = self.pairs("toefl.tsv") + self.pairs("norvig-spell-errors.txt")
        return [
            (typed, meant)
            for typed, meant in pairs
            if (typed + meant).isalpha() and typed.isascii() and 0 < OSA.distance(typed, meant) <= 1 + len(meant) // 6
        ]

    @cached_property
    def _sources(self) -> dict[str, list[str]]:
        folders = {"reviews": "stream", "reddit": "stream", "medquad": "text", "reddit-threads": "text"}
        return {name: self.texts(f"{folder}/{name}.jsonl.gz") for name, folder in folders.items()}

    @cached_property
    def held_out(self) -> dict[str, list[str]]:
        """Texts that stay out of the background, for errors to be injected into."""
        gold = set(self.texts("gold/forum.jsonl"))
        return {
            name: random.Random(0).sample([text for text in self._sources[name] if text not in gold], size)
            for name, size in _HELD_OUT.items()
        }

    def unseen_texts(self) -> list[str]:
        return self.texts("gold/forum.jsonl") + [text for texts in self.held_out.values() for text in texts]

    def corpus(self, *, reviews: bool = True) -> Corpus:
        texts = self._sources
        posts = texts["reddit-threads"] + (texts["reviews"] if reviews else [])
        return Corpus(posts, texts["medquad"], texts["reddit"])
