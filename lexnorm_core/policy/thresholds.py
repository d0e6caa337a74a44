"""Every number that the policy uses, each with its reason. The margins' odds are in `checks.py`.

A weight is a number of posts in the background. A typo score is log P(typed | meant), in nats.
"""

from types import MappingProxyType

#: The default method abstains below these. Changing words that were spelled right takes more: the evidence is thinner.
MIN_CONFIDENCE = MappingProxyType({"spelling": 0.8, "split": 0.9, "merge": 0.8, "real_word": 0.85})
#: A known misspelling that scores this with no context is corrected wherever it stands.
SURE_ALONE = 0.98

#: A typo with a lower score than this is none that people usually make.
PLAUSIBLE_TYPO_SCORE = -14.0
#: Labelled posts hold few unlisted terms, so the ranker is too ready to reach past this many edits.
NEAR_EDITS = 2
#: It may reach that far with this confidence.
SURE_FROM_AFAR = 0.95

#: A word in this many posts is a term of its writers', and no slip.
TERM_POSTS = 8
#: It is a slip after all if another word is this many times as frequent.
FREQUENCY_LEAD = 4

#: Under this weight nobody has been seen to write a word, so it is an unlikely correction and a weak rival.
SEEN_WEIGHT = 2.0
#: A drug of this weight is common enough to be what a misspelled ordinary word stands for.
COMMON_WEIGHT = 5.0
#: A word of this weight is misspelled far more often than an unlisted name is written that looks like it.
WELL_KNOWN_WEIGHT = 20.0
#: A word of this general frequency (Zipf) is meant as a word of its own, and not as half of one.
COMMON_ZIPF = 3.5
#: Two words with this log P(second | first) are an everyday phrase, like "a little".
COMMON_PAIR = -6.5

#: Two words are forms of one if they differ only in an ending this long, or share this many first letters.
ENDING, SHARED_STEM = 2, 4
#: A candidate with less confidence than this is no rival.
MIN_RIVAL_CONFIDENCE = 0.01
#: Two typos whose scores are this close are equally natural.
AS_NATURAL = 2.0
#: A typo that is this far behind another is still conceivable.
CONCEIVABLE = 4.0
#: This lead, by typo and frequency together, puts a correction beyond a drug that nobody is seen to use.
CLEAR_LEAD = 3.0

#: A place calls for a drug if a rare drug fits there by this many nats.
DRUG_PLACE_FIT = 3.0
#: A short name is often one letter from a word. One of this length hardly ever is.
LONG_WORD = 9
#: A unit of this length, such as "milligrams", is too long for its typo to be anything else.
LONG_UNIT = 8
#: A prefix only counts as one before a stem of this length: "a typical" has one, and "a lot" has none.
MIN_STEM = 5
#: A word in capitals of up to this length is an acronym.
MAX_ACRONYM = 4
#: Two words of another language vouch for each other from this far apart.
FOREIGN_REACH = 2
