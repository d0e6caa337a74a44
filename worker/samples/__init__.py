"""Invented posts for the demo. No person wrote them about themselves, and the new drug does not exist."""

from pathlib import Path

NEW_DRUG = "velotrazib"
NEW_DRUG_MISSPELLED = "Day {} on velotrazub and so far so good"


def sample_file() -> Path:
    return Path(__file__).with_name("posts.tsv")
