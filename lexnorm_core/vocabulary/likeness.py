"""Whether an unlisted word looks like the name of a drug, by its letters and by where it stands."""

from collections.abc import Sequence
from statistics import fmean

from lexnorm_core.lexicon.letters import fit_letters, letter_scores
from lexnorm_core.lexicon.words import DRUG, ENGLISH, MEDICAL, PROPER, TARGET
from lexnorm_core.ranking.context import A_DRUG, UNLISTED, window_of
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.text.document import Document

# Letter trigrams overlap, so their sum overstates the evidence.
_LETTER_SHARE = 0.5
_LEAST_ODDS = 1.0


class DrugLikeness:
    def __init__(self, knowledge: Knowledge) -> None:
        lexicon, self._context = knowledge.lexicon, knowledge.context
        drugs = lexicon.having(DRUG)
        others = (lexicon.having(ENGLISH | PROPER | MEDICAL) & lexicon.having(TARGET)) - drugs
        self._of_drugs, self._of_others = (fit_letters(words)["letters"].data for words in (drugs, others))

    def looks_like_a_drug(self, word: str, uses: Sequence[str]) -> bool:
        """`uses` are pieces of posts that hold the word. There may be none."""
        by_letters = sum(letter_scores(self._of_drugs, word)) - sum(letter_scores(self._of_others, word))
        windows = [window_of(use, at, at) for use in map(Document, uses) for at in use.positions({word})]
        leads = [self._context.fit(window, A_DRUG) - self._context.fit(window, UNLISTED) for window in windows]
        return _LETTER_SHARE * by_letters + fmean(leads or [0]) > _LEAST_ODDS
