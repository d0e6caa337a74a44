"""For correcting posts, and saying what the edits mean."""

from lexnorm_core.analysis.risks import recovers_a_drug, risks_of
from lexnorm_core.draft import Draft, Request
from lexnorm_core.explanation import explain_text
from lexnorm_core.pipeline import Pipeline, in_batches
from lexnorm_core.text.casing import folded
from lexnorm_core.text.edits import CORRECTIONS, NOTATION
from lexnorm_core.text.excerpts import around, sentence_around

__all__ = [
    "CORRECTIONS",
    "NOTATION",
    "Draft",
    "Pipeline",
    "Request",
    "around",
    "explain_text",
    "folded",
    "in_batches",
    "recovers_a_drug",
    "risks_of",
    "sentence_around",
]
