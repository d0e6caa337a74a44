"""`contraction`: "'s" becomes "has" or "is", and "'d" becomes "had" or "would". One that is in doubt is left."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lm.ngrams import UNKNOWN_ID
from lexnorm_core.resources import Resources
from lexnorm_core.rules.confidences import rule_confidence
from lexnorm_core.rules.contraction import may_be_participle
from lexnorm_core.rules.possessives import Possessives
from lexnorm_core.rules.step import WordStep
from lexnorm_core.tokens.doc import Doc, TokenEdit

# After any other word, "'s" may be a possessive.
_HAS_OR_IS = ("he", "she", "it", "that", "there", "here", "what", "who", "where", "how", "when", "why")
_HAD_OR_WOULD = ("i", "you", "he", "she", "it", "we", "they", "that", "there", "who")
_AMBIGUOUS = {f"{word}'s" for word in _HAS_OR_IS} | {f"{word}'d" for word in _HAD_OR_WOULD}
# A person has what follows these: "he's low potassium".
_SEVERITIES = ("high", "low", "bad", "severe", "mild", "chronic", "terrible")
# A thing has these, and is not them: "it's no effect on me".
_EFFECTS = ("effect", "effects", "side", "impact")
# After "a" or "no", these make an adverb: "it's a bit eased", "it's no longer helped".
_ADVERBIAL_NOUNS = ("bit", "lot", "little", "longer")
# How many words may stand between "has" and its participle: "it's in fact never caused".
_MAX_ADVERBIAL_WORDS = 4
# How many words are read after a contraction. This holds those words, the participle and one adverb.
_LOOK_AHEAD = 6
# In nats, how much likelier a word must be after "would" than after "had".
_WOULD_LEAD = 2.0


class AmbiguousContractionStep(WordStep):
    """Chooses the verb by the words that follow."""

    def __init__(self, resources: Resources) -> None:
        self._lexicon = resources.lexicon
        self._possessives = Possessives(resources.lexicon)
        self._classes = tables.word_classes("classes")

    def looks_for(self, word: str, flags: int) -> bool:
        return word in _AMBIGUOUS

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        subject, _, ending = doc.words[position].partition("'")
        following = self._rest_of_clause(doc, position)
        if not following:
            return None
        if ending == "s" and self._possessives.may_be_one(doc, position, following):
            return None
        verb = self._has_or_is(subject, following) if ending == "s" else self._had_or_would(following)
        if verb is None:
            return None
        evidence = {"rule": f"'{ending}", "before": following[0]}
        confidence = rule_confidence("contraction", evidence["rule"])
        return doc.edit(position, position, f"{subject} {verb}", "contraction", confidence, evidence)

    def _rest_of_clause(self, doc: Doc, position: int) -> list[str]:
        """Returns the next few words, from the first that is no adverb."""
        words: list[str] = []
        end = min(position + 1 + _LOOK_AHEAD, len(doc.words))
        for at in range(position + 1, end):
            if doc.gaps[at] != " ":
                break
            word = doc.words[at]
            # An adverb that ends its clause is what the verb leads to: "it's not."
            if words or not self._is_adverb(word) or doc.gaps[at + 1] != " ":
                words.append(word)
        return words

    def _is_adverb(self, word: str) -> bool:
        return word in self._classes["adverb"] or word.endswith("ly")

    def _has_or_is(self, subject: str, following: list[str]) -> str | None:
        head = following[0]
        if head in self._classes["perfect"]:
            # "It's helped by rest" is passive.
            is_passive = head.endswith("ed") and _word_at(following, 1) == "by"
            return None if is_passive else "has"
        # Some say "it's went" for "it has gone". Before any other verb, "'s" is a typo: "it's doesn't".
        if head in self._classes["past"] or head in self._classes["finite"]:
            return None
        # "It's called" and "it's caused" go either way, and a misspelled word may be one of them.
        is_misspelled = head.isalpha() and head not in self._lexicon.trusted
        if may_be_participle(head) or is_misspelled:
            return None
        if head.endswith("ing") or head in self._classes["question"] or head in ("too", "very"):
            return "is"
        if subject in self._classes["question"]:
            is_in_doubt = self._may_ask_otherwise(subject, following)
        else:
            is_in_doubt = self._may_mean_has(subject, following)
        return None if is_in_doubt else "is"

    def _may_ask_otherwise(self, subject: str, following: list[str]) -> bool:
        # "Where's it hurt" and "what's the leaflet say" mean "does", and "what's your doctor said" means "has".
        if following[0] in self._classes["subject"]:
            return True
        if any(word in self._classes["asked_verb"] or may_be_participle(word) for word in following):
            return True
        # "Who's idea was it" means "whose".
        return subject == "who" and not self._classes["be"].isdisjoint(following[1:3])

    def _may_mean_has(self, subject: str, following: list[str]) -> bool:
        # "She's a rash" is what some say for "she has".
        if subject in ("he", "she") and self._names_an_ailment(following):
            return True
        if following[0] == "no" and _word_at(following, 1) in _EFFECTS:
            return True
        return self._leads_to_a_participle(following)

    def _names_an_ailment(self, words: list[str]) -> bool:
        first = words[0]
        if first in ("type", "no"):
            return True
        if first in _SEVERITIES and len(words) > 1 and words[1] not in self._classes["opener"]:
            return True
        is_counted = first == "an" or first in self._classes["count"] or first.isdigit()
        named = words[1:3] if is_counted else [first]
        return any(word in self._classes["ailment"] or self._lexicon.is_clinical(word) for word in named)

    def _leads_to_a_participle(self, words: list[str]) -> bool:
        if words[0] in self._classes["determiner"] and _word_at(words, 1) not in _ADVERBIAL_NOUNS:
            return False
        for word in words[1 : _MAX_ADVERBIAL_WORDS + 1]:
            if word in self._classes["new_clause"]:
                break
            if may_be_participle(word):
                return True
        return False

    def _had_or_would(self, following: list[str]) -> str | None:
        head = following[0]
        # "I'd work done on my teeth"
        if _word_at(following, 1) in ("done", "taken") and head not in ("have", "be", "get", "been", "got"):
            return None
        if head in self._classes["same_as_participle"] or head in self._classes["subject"]:
            return None
        if head == "better" or may_be_participle(head):
            return "had"
        if head not in self._classes["noun_phrase"] and self._is_usual_after_would(head):
            return "would"
        return None

    def _is_usual_after_would(self, word: str) -> bool:
        """Most nouns can be verbs ("I'd trouble sleeping"), so only what people write after "would" counts."""
        would, had, verb = self._lexicon.ngram_ids(("would", "had", word))
        after_would, is_seen = self._lexicon.ngrams.bigram(would, verb)
        after_had, _ = self._lexicon.ngrams.bigram(had, verb)
        return verb != UNKNOWN_ID and is_seen and after_would - after_had > _WOULD_LEAD


def _word_at(words: list[str], position: int) -> str:
    return words[position] if position < len(words) else ""
