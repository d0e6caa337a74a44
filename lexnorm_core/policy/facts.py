"""What the checks know about a correction. Each fact is worked out once."""

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.lexicon import Lexicon, sound
from lexnorm_core.method import Query, Ranking
from lexnorm_core.policy.definitions import is_known_misspelling, is_plausible_typo
from lexnorm_core.resources import Resources


class Pair:
    """The facts that the two spellings give by themselves. They are kept, since the same slip comes again and again."""

    def __init__(self, lexicon: Lexicon, typed: str, meant: str) -> None:
        """`typed` and `meant` are in lower case, with a space between words."""
        self.lexicon, self.typed, self.meant = lexicon, typed, meant
        self.typed_words, self.meant_words = typed.split(), meant.split()
        self.is_merge = len(self.typed_words) > 1
        #: One word becomes one word.
        self.is_respelling = len(self.typed_words) == len(self.meant_words) == 1
        #: What is typed is one trusted word, or one that no list vouches for.
        self.is_real_word = typed in lexicon.trusted
        self.is_nonword = not (self.is_real_word or self.is_merge)
        self.is_known_misspelling = is_known_misspelling(typed, meant)
        self.distance = OSA.distance(typed, meant)
        self.sounds_alike = sound(typed) == sound(meant)
        self.is_plausible_typo = is_plausible_typo(lexicon, typed, meant)
        self.brings_drug = lexicon.is_drug(meant)
        self.brings_term = lexicon.is_medical_term(meant)
        self.brings_sensitive_word = lexicon.is_sensitive(meant)
        self.brings_negation = tables.is_negation(meant)
        #: `rivals.listed_rivals` fills this in when it is first asked, since the search takes time.
        self.rivals: dict[str, int] | None = None


class Proposal:
    """A method's best candidate for one place in one post."""

    __slots__ = ("best", "counts", "doc", "first", "last", "pair", "resources", "runners_up")

    def __init__(self, resources: Resources, pair: Pair, query: Query, ranking: Ranking) -> None:
        self.resources, self.pair, self.doc, self.counts = resources, pair, query.doc, query.counts
        self.first, self.last, (self.best, *self.runners_up), _ = ranking

    @property
    def written(self) -> str:
        """The first word, in the writer's case."""
        return self.doc.written(self.first)
