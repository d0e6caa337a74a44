"""How likely some letters are as a run of words, such as those of a hashtag."""

from math import log

from lexnorm_core.lexicon.lexicon import Lexicon

# In nats: what a word's weight must lose to be its probability, and the cost of a letter that is in no word.
_LOG_TOTAL_WEIGHT = 15.0
_STRAY_LETTER = -9.0
_MAX_WORD_LENGTH = 20
# The lists hold most pairs of letters, as codes. Only the commonest short words are words here.
_MIN_SHORT_ZIPF = 5.0


def best_reading(lexicon: Lexicon, letters: str, left_out: str = "") -> float:
    """Returns the log probability of the likeliest way to cut the letters into words. None may be `left_out`."""
    best = [0.0]
    for end in range(1, len(letters) + 1):
        scores = [best[-1] + _STRAY_LETTER]
        for start in range(max(0, end - _MAX_WORD_LENGTH), end):
            word = letters[start:end]
            if word != left_out and _is_word(lexicon, word):
                scores.append(best[start] + log(lexicon.weight_of(word)) - _LOG_TOTAL_WEIGHT)
        best.append(max(scores))
    return best[-1]


def _is_word(lexicon: Lexicon, word: str) -> bool:
    return word in lexicon.ids and (len(word) > 2 or lexicon.zipf_of(word) >= _MIN_SHORT_ZIPF)
