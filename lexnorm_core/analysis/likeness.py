"""Whether an unlisted word looks like the name of a drug, by its letters and by where it stands."""

from collections.abc import Sequence
from statistics import fmean

from lexnorm_core.lexicon.flags import DRUG, ENGLISH, MEDICAL, PROPER, TARGET
from lexnorm_core.lm.context_model import A_DRUG, UNLISTED
from lexnorm_core.lm.letter_model import fit_letters, letter_runs, letter_scores
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.doc import Doc

# Letter trigrams overlap, so their sum overstates the evidence.
_LETTER_SHARE = 0.5
# In nats. Most unlisted words are no drugs, so the evidence must favour one by about three to one.
_MIN_LOG_ODDS = 1.0


class DrugLikeness:
    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        lexicon = resources.lexicon
        drugs = lexicon.having(DRUG)
        others = (lexicon.having(ENGLISH | PROPER | MEDICAL) & lexicon.having(TARGET)) - drugs
        self._of_drugs = fit_letters(drugs).data
        self._of_others = fit_letters(others).data

    def looks_like_a_drug(self, word: str, uses: Sequence[str]) -> bool:
        """Judges a word by its letters and by its `uses`, which are pieces of posts that hold it. There may be none."""
        runs = letter_runs(word)
        by_letters = sum(letter_scores(self._of_drugs, runs)) - sum(letter_scores(self._of_others, runs))
        leads = []
        for doc in map(Doc, uses):
            leads += [self._lead_of_a_drug(doc, at) for at, other in enumerate(doc.words) if other == word]
        by_context = fmean(leads) if leads else 0.0
        return _LETTER_SHARE * by_letters + by_context > _MIN_LOG_ODDS

    def _lead_of_a_drug(self, doc: Doc, position: int) -> float:
        """Returns how much better a drug fits at a position than some unlisted word does, in nats."""
        model = self._resources.context_model
        vector = model.encode(self._resources.context_of(doc, position, position))
        (fits,) = model.class_fits(vector).tolist()
        return float(fits[A_DRUG] - fits[UNLISTED])
