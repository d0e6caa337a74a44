"""The reasons to leave a word that are no checks of a correction. Those are in `checks.py`."""

from lexnorm_core.ranking import Reason

# The user's own choices.
PROTECTED = Reason("protected", "it is protected")
REJECTED = Reason("rejected", "a reviewer rejected its edit")
SWITCHED_OFF = Reason("switched_off", "its kind of edit is switched off")
UNSURE = Reason("unsure", "the confidence is below")

# Skipped spans, in which no rule and no method may respell anything.
FOREIGN_POST = Reason("foreign_post", "the post is not in English")
FOREIGN_STRETCH = Reason("foreign_stretch", "it is among words of another language")
BROKEN_WORD = Reason("broken_word", "it is part of a word that is wrapped or censored")
OVER_BUDGET = Reason("over_budget", "the post takes too much work to be corrected to its end")

# Prefilters: words that no method is asked about.
NOT_PROSE = Reason("not_prose", "it is part of a code or a formula")
NOISE = Reason("noise", "it is a laugh or a sigh")
ACRONYM = Reason("acronym", "a short word in capitals is an acronym")
NO_CANDIDATE = Reason("no_candidate", "no known or frequent word is close")

# The published methods' own tests.
NOT_RARE = Reason("not_rare", "it is not rare")
NOTHING_SIMILAR = Reason("nothing_similar", "no frequent word is similar enough")
