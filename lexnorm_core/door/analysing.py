"""For `variants` and `emerging`."""

from lexnorm_core.lexicon.additions import lexicon_with
from lexnorm_core.vocabulary.emerging import EmergingFinder
from lexnorm_core.vocabulary.uses import Uses
from lexnorm_core.vocabulary.variants import find_variants

__all__ = ["EmergingFinder", "Uses", "find_variants", "lexicon_with"]
