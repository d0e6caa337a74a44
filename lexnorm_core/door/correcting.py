"""For correcting posts, and saying what the edits mean."""

from lexnorm_core.engine import Draft, Engine, Request, in_batches
from lexnorm_core.explanation import explain_text
from lexnorm_core.text.casing import folded
from lexnorm_core.text.edits import CORRECTIONS, NOTATION
from lexnorm_core.text.excerpts import around
from lexnorm_core.vocabulary.risks import recovers_a_drug, risks_of

__all__ = [
    "CORRECTIONS",
    "NOTATION",
    "Draft",
    "Engine",
    "Request",
    "around",
    "explain_text",
    "folded",
    "in_batches",
    "recovers_a_drug",
    "risks_of",
]
