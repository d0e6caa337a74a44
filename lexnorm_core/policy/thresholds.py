"""Every number that the policy uses, each with its reason.

A weight is a number of posts in the background. A typo score is log P(typed | meant), in nats.
"""

from types import MappingProxyType

#: The default method abstains below these. A split changes no letter, and so does the least harm. Changing words that
#: were spelled right takes the most, since the evidence is thinner.
MIN_CONFIDENCE = MappingProxyType({"spelling": 0.8, "split": 0.7, "merge": 0.92, "real_word": 0.92})
#: The same for the careful method, which has better evidence about real words.
MIN_CAREFUL_CONFIDENCE = MappingProxyType({"spelling": 0.8, "split": 0.7, "merge": 0.92, "real_word": 0.88})
#: A new drug may be a few edits from an old one. Where that is likely, an edit needs this many times the usual odds.
OTHER_DRUG_ODDS = 12.0
#: The same for a rare medical term. The labelled posts have few of those.
OTHER_TERM_ODDS = 4.0
#: Two real drugs are seldom this alike in letters and sound, unless they are one edit apart or are the same drug.
SAME_NAME_SIMILARITY = 0.86
#: A drug of this weight is misspelled far more often than an unlisted name is written that sounds like it.
WELL_KNOWN_WEIGHT = 30.0
#: The ranker is too sure of a slip that people seldom make.
FAR_ODDS = 2.0
#: A wrong edit that removes a clinical word, listed or not, hides a symptom.
REMOVING_ODDS = 3.0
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
#: A name of this many letters has enough syllables for people to move them.
LONG_NAME = 9
#: A drug that has as many of a word's letters as the correction does is a rival, if it is at most this many edits
#: farther away, and is written at least this often for each use of the correction.
RIVAL_EDITS_BEHIND = 2
RIVAL_SHARE = 0.03
#: In nats. A word that is one edit from a negation becomes another word only if that fits over 50 times as well.
MIN_LEAD_OVER_NEGATION = 4.0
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
