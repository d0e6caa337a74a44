"""Every number that the policy uses, each with its reason.

A weight is a number of posts in the background. A typo score is log P(typed | meant), in nats.
"""

from types import MappingProxyType

#: The default method abstains below these. Changing words that were spelled right takes more: the evidence is thinner.
MIN_CONFIDENCE = MappingProxyType({"spelling": 0.75, "split": 0.75, "merge": 0.85, "real_word": 0.88})
#: An obscure list holds real terms that the labelled posts lack. Replacing one needs this many times the usual odds.
UNLISTING_ODDS = 30.0
#: The labelled posts also lack most new drugs, which may be a few edits from an old one.
OTHER_DRUG_ODDS = 25.0
#: Two real drugs are seldom this alike in letters and sound, unless they are one edit apart or are the same drug.
SAME_NAME_SIMILARITY = 0.86
#: A drug of this weight is misspelled far more often than an unlisted name is written that sounds like it.
WELL_KNOWN_WEIGHT = 30.0
#: A place calls for a drug where the context model gives one this fit, in nats.
DRUG_PLACE = 3.0
#: The ranker is too sure of a slip that people seldom make.
FAR_ODDS = 2.5
#: A wrong edit that removes a clinical word, listed or not, hides a symptom.
REMOVING_ODDS = 5.0
#: One that brings in a drug or a clinical word invents a mention.
ADDING_ODDS = 1.5
#: A drug or a clinical word that is not sure enough for an edit is suggested from this confidence on.
MIN_SUGGESTED = 0.5
#: A known misspelling that scores this with no context is corrected wherever it stands.
SURE_ALONE = 0.98

#: People seldom make a typo that scores lower than this.
PLAUSIBLE_TYPO_SCORE = -14.0

#: A word in this many posts is a term of its writers', and no slip.
TERM_POSTS = 8
#: It is a slip after all if another word is this many times as frequent.
FREQUENCY_LEAD = 4

#: Under this weight nobody has been seen to write a drug, so it is no rival.
SEEN_WEIGHT = 2.0
#: Two words with this log P(second | first) are an everyday phrase, like "a little".
COMMON_PAIR = -6.5
#: A unit of this length, such as "milligrams", is too long for its typo to be anything else.
LONG_UNIT = 8
#: A prefix only counts as one before a stem of this length: "a typical" has one, and "a lot" has none.
MIN_STEM = 5
#: A word in capitals of up to this length is an acronym.
MAX_ACRONYM = 4
#: Two words of another language vouch for each other from this far apart.
FOREIGN_REACH = 2
