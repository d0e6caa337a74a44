"""Repairs the spelling and slang of health posts. The names below are the public API; all else may change."""

from lexnorm_core.counts.rolling import RollingCounts
from lexnorm_core.counts.window import Window
from lexnorm_core.decisions import Decision
from lexnorm_core.errors import LexnormError, LimitError
from lexnorm_core.normalizer import Normalizer, normalize
from lexnorm_core.options import Options
from lexnorm_core.result import Mention, Result, Suggestion
from lexnorm_core.text.edits import Edit, apply_edits
from lexnorm_core.version import __version__ as __version__

__all__ = [
    "Decision",
    "Edit",
    "LexnormError",
    "LimitError",
    "Mention",
    "Normalizer",
    "Options",
    "Result",
    "RollingCounts",
    "Suggestion",
    "Window",
    "apply_edits",
    "normalize",
]
