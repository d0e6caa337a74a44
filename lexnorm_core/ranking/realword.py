"""The evidence on a real word that does not fit where it stands: "side affects"."""

from collections.abc import Iterator
from math import log

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.confusions import Confusions
from lexnorm_core.lexicon.ngrams import PAUSE_ID, UNKNOWN
from lexnorm_core.lexicon.words import ENGLISH, Lexicon
from lexnorm_core.ranking.network import Question
from lexnorm_core.text.document import STOP, Document

FEATURES = (
    *("typed_frequency", "typed_left", "typed_right", "typed_far_left", "typed_far_right", "length", "typed_english"),
    *("title_inside", "acronym", "joined", "repeated", "left_unknown", "right_unknown", "left_edge", "right_edge"),
    *("left_frequency", "right_frequency", "typed_zipf", "chatter"),
    *("typo_score", "often_confused", "frequency", "zipf", "fit_left", "fit_right", "fit_far_left", "fit_far_right"),
    *(
        "length_change",
        "same_first",
        "in_post",
        "left_odds",
        "right_odds",
        "weaker_gain",
        "near_odds",
        "odds",
        "behind_best",
    ),
)

_LOWEST_ODDS = -2.5
_UNSEEN_FIT = (-0.5, -0.5, 0.0, 0.0)


class RealwordEvidence:
    def __init__(self, lexicon: Lexicon, confusions: Confusions) -> None:
        self._lexicon = lexicon
        self._confusions = confusions
        self._often_confused = tables.confused_pairs()

    def questions(self, document: Document, doubted: list[int]) -> Iterator[Question]:
        for position in doubted:
            if question := self._question(document, position):
                yield question

    def _question(self, document: Document, position: int) -> Question | None:
        lexicon, ngrams, word = self._lexicon, self._lexicon.ngrams, document.words[position]
        at = lexicon.ids.get(word, UNKNOWN)
        alternatives = self._confusions.meant_by(at)
        if not alternatives:
            return None
        context = document.context(position, position)
        ids = lexicon.ngram_ids(context)
        _, left, right, _ = ids
        bigram, unigram = ngrams.bigram, ngrams.unigram
        is_seen = at < ngrams.size
        if is_seen:
            typed_frequency = unigram[at]
            floor = bigram(left, at)[0] + bigram(at, right)[0] + _LOWEST_ODDS
        else:
            typed_frequency = unigram[-1] + log(lexicon.weight[at] / lexicon.weight[ngrams.size - 1])
            floor = typed_frequency + sum(_UNSEEN_FIT) + unigram[right] + _LOWEST_ODDS
        # Most doubts end here, at the price of two look-ups for each alternative.
        alternatives = [
            (meant, typo_score)
            for meant, typo_score in alternatives
            if (rough := typo_score + bigram(left, meant)[0]) > floor and rough + bigram(meant, right)[0] > floor
        ]
        if not alternatives:
            return None
        typed_fit = ngrams.fit_of(ids, at, at) if is_seen else _UNSEEN_FIT
        as_typed = typed_frequency + sum(typed_fit)

        plausible = []
        for meant, typo_score in alternatives:
            fit = ngrams.fit_of(ids, meant, meant)
            odds = typo_score + ngrams.unigram[meant] + sum(fit) - as_typed
            # The background has its errors too, and one seen trigram can make an error look right.
            if odds > _LOWEST_ODDS or odds - sum(fit[2:]) + sum(typed_fit[2:]) > 0:
                plausible.append((odds, meant, typo_score, fit))
        if not plausible or not document.is_prose(position):
            return None

        written = document.written(position)
        if len(word) == 1 and (written.isupper() or any(document.joiners(position, position))):
            return None
        of_word = (
            typed_frequency,
            *typed_fit,
            min(len(word), 8),
            lexicon.flags[at] & ENGLISH > 0,
            written.istitle() and context[1] != STOP and word != "i",
            written.isupper() and word != "i" and not document.is_shouted(position),
            any(document.joiners(position, position)),
            len(document.words) < 2000 and document.words.count(word) > 1,
            left == UNKNOWN,
            right == UNKNOWN,
            UNKNOWN < left <= PAUSE_ID,
            UNKNOWN < right <= PAUSE_ID,
            ngrams.unigram[left],
            ngrams.unigram[right],
            lexicon.zipf[at],
            document.is_chatter,
        )
        plausible.sort(reverse=True)
        best, second = plausible[0][0], plausible[1][0] if len(plausible) > 1 else _LOWEST_ODDS - 2
        options, rows = [], []
        for odds, meant, typo_score, fit in plausible[:4]:
            option = lexicon.words[meant]
            prior_odds = typo_score + ngrams.unigram[meant] - typed_frequency
            left_gain, right_gain = (
                fit[side] + fit[side + 2] - typed_fit[side] - typed_fit[side + 2] for side in (0, 1)
            )
            of_option = (
                typo_score,
                (word, option) in self._often_confused,
                ngrams.unigram[meant],
                lexicon.zipf[meant],
                *fit,
            )
            of_spelling = (
                len(option) - len(word),
                option[0] == word[0],
                option in document.vocabulary,
            )
            near_odds = odds - sum(fit[2:]) + sum(typed_fit[2:])
            of_odds = (prior_odds + left_gain, prior_odds + right_gain, min(left_gain, right_gain), near_odds, odds)
            options.append(option)
            rows.append(
                (*of_word, *of_option, *of_spelling, *of_odds, min(8, odds - (second if odds == best else best)))
            )
        return Question(position, position, options, rows)
