"""Provides invented posts for the demo. No person wrote them about themselves, and the new drug does not exist."""

import csv
from pathlib import Path

NEW_DRUG = "velotrazib"
NEW_DRUG_MISSPELLED = "Day {} on velotrazub and so far so good"


def sample_file() -> Path:
    return Path(__file__).with_name("posts.tsv")


def sample_watch_list() -> Path:
    return Path(__file__).with_name("watch.txt")


def sample_texts() -> list[str]:
    with sample_file().open(encoding="utf-8", newline="") as file:
        return [row["text"] for row in csv.DictReader(file, delimiter="\t")]
