"""What the checks know about a correction. Each fact is worked out once."""

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.policy.definitions import is_known_misspelling
from lexnorm_core.ranking import Query, Ranking


class Pair:
    """The facts that the two spellings give by themselves. They are kept, since the same slip comes again and again."""

    def __init__(self, lexicon: Lexicon, typed: str, meant: str) -> None:
        """`typed` and `meant` are in lower case, with a space between words."""
        self.lexicon = lexicon
        self.typed = typed
        self.meant = meant
        self.typed_words = typed.split()
        self.meant_words = meant.split()
        self.is_merge = len(self.typed_words) > 1
        #: One word becomes one word.
        self.is_respelling = len(self.typed_words) == len(self.meant_words) == 1
        self.is_real_word = typed in lexicon.trusted
        #: What is typed is one word that no list vouches for.
        self.is_nonword = not (self.is_real_word or self.is_merge)
        self.has_unknown_word = not lexicon.trusted.issuperset(self.typed_words)
        self.is_known_misspelling = is_known_misspelling(typed, meant)
        self.distance = OSA.distance(typed, meant)
        self.brings_drug = lexicon.is_drug(meant)
        self.brings_term = lexicon.is_medical_term(meant)
        self.brings_sensitive_word = lexicon.is_sensitive(meant)
        self.brings_negation = tables.is_negation(meant)


class Proposal:
    """A method's best candidate for one place in one post."""

    __slots__ = ("best", "counts", "doc", "first", "last", "pair")

    def __init__(self, pair: Pair, query: Query, ranking: Ranking) -> None:
        self.pair = pair
        self.doc = query.doc
        self.counts = query.counts
        #: The positions of the first and last word that it replaces.
        self.first = ranking.first
        self.last = ranking.last
        self.best = ranking.candidates[0]

    @property
    def written(self) -> str:
        """The first word, in the writer's case."""
        return self.doc.written(self.first)
