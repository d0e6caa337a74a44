"""For `variants` and `emerging`."""

from lexnorm_core.analysis.emerging import EmergingFinder
from lexnorm_core.analysis.uses import Uses
from lexnorm_core.analysis.variants import VariantFinder
from lexnorm_core.lexicon.additions import lexicon_with

__all__ = ["EmergingFinder", "Uses", "VariantFinder", "lexicon_with"]
