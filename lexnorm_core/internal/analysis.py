"""For `variants` and `emerging`."""

from lexnorm_core.analysis.emerging import EmergingFinder
from lexnorm_core.analysis.uses import Uses
from lexnorm_core.analysis.variants import find_variants
from lexnorm_core.lexicon.additions import lexicon_with

__all__ = ["EmergingFinder", "Uses", "find_variants", "lexicon_with"]
