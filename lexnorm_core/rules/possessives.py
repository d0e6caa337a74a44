"""Tells an "'s" that stands for a verb from one that may be a possessive or a plural.

People write "it's" for "its", "who's" for "whose" and "he's" for "his". A possessive begins a noun phrase, so the
verb is sure if the next word cannot go on with one. Otherwise it takes signs that a clause begins here.
"""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.text.tokenizer import token_of
from lexnorm_core.tokens.doc import Doc

# These are written for "its", "whose" and "his". "That's" is written for "whose" too.
_MISTAKEN = ("it's", "who's", "he's", "that's")
# A noun phrase has this many words at most before its own verb: "it's main side effect is".
_MAX_NOUN_PHRASE_WORDS = 3
# In nats, how much likelier a word must be after "its" than after "it's". People confuse the two, so it is not small.
_ITS_LEAD = 1.2


class Possessives:
    def __init__(self, lexicon: Lexicon) -> None:
        self._pmi = lexicon.pmi
        self._classes = tables.word_classes("classes")

    def may_be_one(self, doc: Doc, position: int, following: list[str]) -> bool:
        """`following` are the next words of the clause, from the first that is no adverb."""
        word = doc.words[position]
        before = doc.token_before(position)
        if self._is_a_noun(doc, position, before):
            return True
        if word not in _MISTAKEN or self._begins_no_noun_phrase(doc.words[position + 1], following[0]):
            return False
        if word == "it's":
            return self._may_mean_its(doc.words[position + 1], before, following)
        # "Who's doctor" is likely to mean "whose", but "he's family" is right as it is.
        is_in_doubt = word == "who's" or self._has_its_own_verb(following)
        return is_in_doubt and self._is_like_a_noun(following[0])

    def _may_mean_its(self, next_word: str, before: str, following: list[str]) -> bool:
        if self._has_its_own_verb(following):
            return True
        if self._pmi("its", next_word) - self._pmi("it's", next_word) > _ITS_LEAD:
            return True
        if before in self._classes["before_a_clause"]:
            return False
        if before in self._classes["before_an_object"]:
            return True
        return not self._is_like_a_predicate(following)

    def _is_a_noun(self, doc: Doc, position: int, before: str) -> bool:
        """Finds "the why's" and "the WHO's advice"."""
        if before in self._classes["article"]:
            return True
        written = doc.written(position)
        return written.endswith("s") and written[:-2].isupper()

    def _begins_no_noun_phrase(self, next_word: str, head: str) -> bool:
        """`head` is the first word after the adverbs, and `next_word` may be one of those."""
        no_noun_phrase = self._classes["after_is"]
        return next_word in no_noun_phrase or head in no_noun_phrase

    def _has_its_own_verb(self, following: list[str]) -> bool:
        """Finds "it's half life is short" and "a friend who's doctor said"."""
        for word in following[1 : _MAX_NOUN_PHRASE_WORDS + 1]:
            if word in self._classes["finite"] or word in self._classes["past"]:
                return True
            if word in self._classes["after_is"]:
                break
        return False

    def _is_like_a_noun(self, word: str) -> bool:
        token = token_of(word)
        return max(self._pmi("the", token), self._pmi("my", token)) > self._pmi("is", token)

    def _is_like_a_predicate(self, following: list[str]) -> bool:
        """Returns whether the words read as "hard to say" or "getting worse" do, and not as "trade name" does."""
        head, *rest = following
        if self._is_like_a_noun(head):
            return False
        # An adjective may have its noun after it: "it's common name".
        return not rest or rest[0] in self._classes["after_is"] or not self._is_like_a_noun(rest[0])
