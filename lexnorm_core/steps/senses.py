"""Asks the context model whether a short form has the sense that a rule gives it."""

from lexnorm_core.ranking.context import A_TERM, UNLISTED, ContextModel, Window

# In nats. The long form must fit about as well as a rare word or term would, and be this much likelier than a rival.
_LEAST_FIT_LEAD, _LEAST_LEAD_OVER_RIVAL = -0.5, 1.0


def fits(context: ContextModel, window: Window, words: str) -> bool:
    """For one word or two."""
    fit = min(context.fits_of_pair(window, *words.split())) if " " in words else context.fit(window, words)
    return fit - max(context.fit(window, UNLISTED), context.fit(window, A_TERM)) > _LEAST_FIT_LEAD


def beats(context: ContextModel, window: Window, word: str, rival: str) -> bool:
    own, other = (context.fit(window, one) + context.log_frequency(one) for one in (word, rival))
    return own - other > _LEAST_LEAD_OVER_RIVAL
