"""Finds the ordinary words that a spell checker may put in the place of a name, as it puts "creator" for Crestor."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, PROPER
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lm.context_model import A_DRUG
from lexnorm_core.lm.sounds import sound
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.doc import Doc

# A shorter name is one edit from too many words.
_MIN_NAME_LENGTH = 6
# A word that is this many edits away must also sound like the name.
_MAX_EDITS = 2
# In background posts. Scoring each use of a commoner word would take long, and find next to nothing.
_MAX_WEIGHT = 300
# Medical lists hold ordinary words too. A real term is also in this many texts of medical prose.
_MIN_EDITED_FOR_A_TERM = 10


def words_like(names: Collection[str], lexicon: Lexicon) -> dict[str, list[str]]:
    """Returns the names that each ordinary word may stand for. `names` are single words of ASCII letters."""
    coined = sorted(name for name in names if len(name) >= _MIN_NAME_LENGTH and not lexicon.has(name, ENGLISH))
    pairs = {(word, name) for word, name in tables.words_by_ear() if name in names}
    for name in lexicon.with_neighbours(coined):
        for word, distance in lexicon.within(name, _MAX_EDITS).items():
            if lexicon.has(word, ENGLISH | PROPER) and (distance == 1 or sound(word) == sound(name)):
                pairs.add((word, name))
    found = defaultdict(list)
    for word, name in sorted(pairs):
        if _is_ordinary(lexicon, word):
            found[word].append(name)
    return dict(found)


def calls_for_a_drug(resources: Resources, places: Sequence[tuple[Doc, int]]) -> list[bool]:
    """Says of each word whether a drug is likelier there than anywhere. Five in six ordinary words end here."""
    model = resources.context_model
    contexts = np.concatenate([resources.context_of(doc, position, position) for doc, position in places])
    fits: list[float] = model.class_fits(model.encode(contexts))[:, A_DRUG].tolist()
    return [fit > 0 for fit in fits]


def _is_ordinary(lexicon: Lexicon, word: str) -> bool:
    """A very common word is nearly always meant. Another drug is no mention, and nor is a term such as "systolic"."""
    if not lexicon.has(word, ENGLISH | PROPER) or not word.isalpha():
        return False
    is_term = lexicon.is_medical_term(word) and lexicon.edited[lexicon.ids[word]] >= _MIN_EDITED_FOR_A_TERM
    return lexicon.weight_of(word) <= _MAX_WEIGHT and not (lexicon.has(word, DRUG) or is_term)
