"""Every reason to leave a word as it was written. `lexnorm explain` shows them, and a test runs each example."""

from collections.abc import Mapping
from math import inf
from types import MappingProxyType
from typing import NamedTuple


class Example(NamedTuple):
    #: With the words in question in square brackets.
    text: str
    #: The correction that is refused.
    meant: str = ""
    #: In how many posts the counts hold some words.
    counted: Mapping[str, int] = MappingProxyType({})
    confidence: float = 1.0
    runners_up: tuple[str, ...] = ()
    method: str = "default"


class Reason(NamedTuple):
    name: str
    why: str
    example: Example
    #: A correction with this many times the usual odds is made all the same.
    odds: float = inf

    def raise_floor(self, floor: float) -> float:
        """The confidence that overcomes this reason, where `floor` is the usual one."""
        return floor * self.odds / (floor * self.odds + 1 - floor)


# The user's own choices.
PROTECTED = Reason("protected", "it is protected", Example("a [hedache] again"))
REJECTED = Reason("rejected", "a reviewer rejected its edit", Example("a [hedache] again", "headache"))
SWITCHED_OFF = Reason("switched_off", "its kind of edit is switched off", Example("it hurt [alot]", "a lot"))

# Stretches in which no rule and no method may respell anything.
FOREIGN_POST = Reason("foreign_post", "the post is not in English", Example("[tengo dolor de cabeza]"))
FOREIGN_STRETCH = Reason(
    "foreign_stretch", "it is among words of another language", Example("my mother says [mucho dolor] when it starts")
)
BROKEN_WORD = Reason(
    "broken_word", "it is part of a word that is wrapped or censored", Example("my [sto-\nmach] hurts")
)

# Words that no method is asked about.
NOT_PROSE = Reason("not_prose", "it is part of a code or a formula", Example("the [qzv]-3 test"))
NOISE = Reason("noise", "it is a laugh or a sigh", Example("well [bahahahahah] then"))
ACRONYM = Reason("acronym", "a short word in capitals is an acronym", Example("my [QZV] came back"))
NO_CANDIDATE = Reason("no_candidate", "no known or frequent word is close", Example("it was [xqzzvk] again"))

# The methods' own tests.
FREQUENT_TERM = Reason(
    "frequent_term", "it is a frequent term in the counts", Example("on [sertralone]", "sertraline", {"sertralone": 20})
)
TOO_FAR = Reason(
    "too_far", "it is too far from its correction", Example("a [craniocodal] view", "craniofacial", confidence=0.9)
)
NOT_RARE = Reason("not_rare", "it is not rare", Example("my [stomuch]", "stomach", {"stomuch": 500}, method="carvalho"))
NOTHING_SIMILAR = Reason(
    "nothing_similar",
    "no frequent word is similar enough",
    Example("it was [stqmxch]", "stomach", method="carvalho"),
)

# Guards, which hold for every method and at any confidence.
DOSE = Reason("dose", "it may be part of a dose", Example("take 10 [mgg] daily", "mg"))
NUMBER_OR_UNIT = Reason("number_or_unit", "it would change a number or a unit", Example("[for] days", "four"))
FORMULATION = Reason("formulation", "it may end in a formulation or a unit", Example("on [effexorxr]", "effexor"))
DRUG_NAME = Reason("drug_name", "it is the name of a drug", Example("on [clonidine]", "clonazepam"))
OBSCENITY = Reason("obscenity", "it would add an obscenity", Example("a flu [shot]", "shit"))
TWO_TERMS = Reason("two_terms", "both are medical terms", Example("my [dysphasia]", "dysphagia"))
MEDICAL_TERM = Reason("medical_term", "it is a medical term", Example("my [gout]", "got"))
WORD_TO_DRUG = Reason("word_to_drug", "it would turn a real word into a drug", Example("my [heroine]", "heroin"))
EITHER_WORD = Reason("either_word", "either word makes sense", Example("then [he] left", "she"))
NEGATION = Reason("negation", "it is a negation", Example("it is [not] there", "now"))
NEW_NEGATION = Reason("new_negation", "it would add a negation", Example("it is [now] there", "not"))
NEAR_NEGATION = Reason("near_negation", "it may be a negation", Example("it is [nnot] there", "knot"))
NEGATING_PREFIX = Reason(
    "negating_prefix", "the first part may be a negating prefix", Example("[a typical] case", "atypical")
)
OPPOSITE = Reason("opposite", "the correction may mean the opposite", Example("my [hypetension]", "hypertension"))
NEAR_OPPOSITE = Reason("near_opposite", "it is as close to the opposite word", Example("so [nhealthy]", "unhealthy"))
NAME = Reason("name", "it is a name", Example("I asked [Marian] today", "marine"))
PLACE_OF_A_NAME = Reason("place_of_a_name", "it stands where a name does", Example("Hi [Dannielle]", "danielle"))
BRAND = Reason("brand", "it is written like a brand", Example("I use [BetterHelp]", "better help"))
LITTLE_WORD = Reason(
    "little_word", "both are words, and the second may begin the next phrase", Example("my [cab in] town", "cabin")
)
RIVAL_DRUG = Reason("rival_drug", "it is about as close to another drug", Example("on [hydrolyzine]", "hydralazine"))
RIVAL_TERM = Reason("rival_term", "another medical term is closer", Example("my [aneamia]", "enema"))
RIVAL_LEARNED = Reason(
    "rival_learned",
    "it is as close to another frequent term",
    Example("on [dovarixatan]", "dovarixaban", {"dovarixaban": 200, "dovarixatin": 20}),
)

UNSURE = Reason("unsure", "the confidence is below", Example("a [hedache]", "headache", confidence=0.5), odds=1)

# Stakes: the more harm a wrong correction would do, the better the odds that it needs.
MAY_BE_ANOTHER = Reason(
    "may_be_another",
    "it may be a drug or a term that no list holds",
    Example("I have been taking [plentium] for two weeks", "plenty", confidence=0.99),
    odds=300,
)
REPLACES_LISTED = Reason(
    "replaces_listed",
    "a word list holds the word as written",
    Example("it was a [lovesome] day", "lonesome", confidence=0.99),
    odds=60,
)
CUT_OFF = Reason(
    "cut_off", "it may have been cut off", Example("states report an [increas]…", "increase", confidence=0.9), odds=60
)
FAR_FROM_DRUG = Reason(
    "far_from_drug",
    "it would bring in a drug whose name is more than one slip away",
    Example("on [amlopodine]", "amlodipine", confidence=0.95),
    odds=25,
)
REMOVES_TERM = Reason(
    "removes_term",
    "it would remove a clinical word, a person or a name",
    Example("losing their [sight]", "site", confidence=0.98),
    odds=30,
)
PASSES_TERM = Reason(
    "passes_term",
    "a clinical word or a drug is also a candidate",
    Example("I have bad [swets] all night", "sweets", confidence=0.8, runners_up=("sweats",)),
    odds=5,
)
REAL_TO_TERM = Reason(
    "real_to_term",
    "it would turn a real word into a clinical word, a person or a name",
    Example("a bad [couch]", "cough", confidence=0.9),
    odds=4,
)
IN_CHATTER = Reason(
    "in_chatter",
    "posts with a handle or a hashtag are full of coinages",
    Example("@sam the [demorats] again", "democrats", confidence=0.9),
    odds=4,
)
LOOKS_LIKE_NAME = Reason(
    "looks_like_name",
    "the word is written like a name or an acronym",
    Example("we went to [Hapy] today", "happy", confidence=0.8),
    odds=3,
)
ADDS_NEGATION = Reason(
    "adds_negation", "it would bring in a negation", Example("I [nevar] sleep", "never", confidence=0.8), odds=3
)
ADDS_DRUG = Reason(
    "adds_drug", "it would bring in a drug", Example("on [metformen]", "metformin", confidence=0.8), odds=3
)
ADDS_TERM = Reason(
    "adds_term",
    "it would bring in a clinical word, a person or a name",
    Example("some [naausea]", "nausea", confidence=0.8),
    odds=1.5,
)
