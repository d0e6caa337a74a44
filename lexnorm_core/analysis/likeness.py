"""Whether an unlisted word looks like the name of a drug, by its letters and by where it stands."""

from collections.abc import Sequence
from statistics import fmean

from lexnorm_core.lexicon.flags import DRUG, ENGLISH, MEDICAL, PROPER, TARGET
from lexnorm_core.lm.context_model import A_DRUG, UNLISTED
from lexnorm_core.lm.letter_model import fit_letters, letter_scores
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.doc import Doc

# Letter trigrams overlap, so their sum overstates the evidence.
_LETTER_SHARE = 0.5
_MIN_ODDS = 1.0


class DrugLikeness:
    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        lexicon = resources.lexicon
        drugs = lexicon.having(DRUG)
        others = (lexicon.having(ENGLISH | PROPER | MEDICAL) & lexicon.having(TARGET)) - drugs
        self._of_drugs, self._of_others = (fit_letters(words)["letters"].data for words in (drugs, others))

    def looks_like_a_drug(self, word: str, uses: Sequence[str]) -> bool:
        """Judges a word by its letters and by its `uses`, which are pieces of posts that hold it. There may be none."""
        by_letters = sum(letter_scores(self._of_drugs, word)) - sum(letter_scores(self._of_others, word))
        model = self._resources.context_model
        leads = []
        for doc in map(Doc, uses):
            for position in [at for at, one in enumerate(doc.words) if one == word]:
                (fits,) = model.class_fits(model.encode(self._resources.context_of(doc, position, position))).tolist()
                leads.append(fits[A_DRUG] - fits[UNLISTED])
        return _LETTER_SHARE * by_letters + fmean(leads or [0]) > _MIN_ODDS
