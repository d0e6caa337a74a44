"""`contraction`: "didn't" becomes "did not". One whose long form is in doubt, or would not be English, is left."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.resources import Resources
from lexnorm_core.rules.confidences import rule_confidence
from lexnorm_core.rules.step import WordStep
from lexnorm_core.rules.table_rule import read_rules
from lexnorm_core.rules.table_step import TableStep
from lexnorm_core.text.tokenizer import NUMBER, PAUSE, STOP
from lexnorm_core.tokens.doc import Doc, TokenEdit

# After any other word, "'s" may be a possessive.
_HAS_OR_IS = ("he", "she", "it", "that", "there", "here", "what", "who", "where", "how", "when", "why")
_HAD_OR_WOULD = ("i", "you", "he", "she", "it", "we", "they", "that", "there", "who")
_AMBIGUOUS = {f"{word}'s" for word in _HAS_OR_IS} | {f"{word}'d" for word in _HAD_OR_WOULD}
_SEVERITIES = ("high", "low", "bad", "severe", "mild", "chronic", "terrible")
_LOOK_AHEAD = 6
# How many words may stand between "has" and its participle: "it's in fact never caused".
_ADVERBIAL = 4
# In nats, how much likelier a word must be after "would" than after "had".
_WOULD_LEAD = 2.0
# And after "its" than after "it's". People confuse the two, so a small lead says nothing.
_ITS_LEAD = 1.2
_BEFORE_A_NOUN = (
    "of",
    "on",
    "in",
    "at",
    "to",
    "for",
    "with",
    "from",
    "by",
    "about",
    "without",
    "despite",
    "into",
    "through",
)


class ContractionStep(TableStep):
    """Expands the contractions that have one long form."""

    def __init__(self, resources: Resources) -> None:
        super().__init__("contraction", read_rules("contractions"), resources)
        self._lexicon = resources.lexicon
        self._classes = tables.word_classes("classes")

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        if "n't" in doc.words[position] and self._asks(doc, position):
            return None
        return super().edit_at(doc, position)

    def _asks(self, doc: Doc, position: int) -> bool:
        """Returns whether a negation stands before its subject. "Why do not you stop?" is no English."""
        before = doc.token_before(position)
        after = doc.token_after(position)
        if before in self._classes["subject"] and not (before == "it" and after in self._classes["subject"]):
            return False
        if before in ("why", "how") or after in self._classes["only_subject"]:
            return True
        if before not in (STOP, PAUSE) and before not in self._classes["link"]:
            # "It is hard work isn't it." Only "have" and "do" can take "it" as their object.
            is_tag = after in self._classes["subject"] and doc.token_after(position + 1) in (STOP, PAUSE)
            if is_tag and not doc.words[position].startswith("ha"):
                return True
            return after in ("you", "it", "there", "that", "this") and "?" in doc.sentence_end(position)
        # Writers drop "I": "Didn't help at all."
        if after in self._classes["asked_verb"]:
            return False
        if after in self._classes["noun_phrase"] or "?" in doc.sentence_end(position):
            return True
        # Writers drop the question mark too: "isn't coffee bad for it".
        return before != "that" and self._may_be_a_noun(after)

    def _may_be_a_noun(self, token: str) -> bool:
        if token in (STOP, PAUSE) or token in self._classes["opener"] or _may_be_participle(token):
            return False
        if token == NUMBER or self._lexicon.is_drug(token):
            return True
        after = {word: self._lexicon.pmi(word, token) for word in ("not", "very", "to", "of")}
        return after["not"] <= 0 and after["very"] <= 0 and after["to"] <= max(0, after["of"])


class AmbiguousContractionStep(WordStep):
    """Expands "'s" to "has" or "is", and "'d" to "had" or "would", by the words that follow."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._classes = tables.word_classes("classes")

    def looks_for(self, word: str, flags: int) -> bool:
        return word in _AMBIGUOUS

    def edit_at(self, doc: Doc, position: int) -> TokenEdit | None:
        subject, _, ending = doc.words[position].partition("'")
        following = self._rest_of_clause(doc, position)
        if not following or self._may_mean_its(doc, position, following):
            return None
        verb = self._has_or_is(subject, following) if ending == "s" else self._had_or_would(*following[:2])
        if not verb:
            return None
        evidence = {"rule": f"'{ending}", "before": following[0]}
        confidence = rule_confidence("contraction", evidence["rule"])
        return doc.edit(position, position, f"{subject} {verb}", "contraction", confidence, evidence)

    def _may_mean_its(self, doc: Doc, position: int, following: list[str]) -> bool:
        if doc.words[position] != "it's" or following[0] in self._classes["opener"]:
            return False
        head = doc.words[position + 1]
        pmi = self._lexicon.pmi
        # "it's half life is short"
        has_own_verb = following[2:3] in (["is"], ["was"], ["are"]) and following[1] not in self._classes["opener"]
        is_object = doc.token_before(position) in _BEFORE_A_NOUN
        return has_own_verb or pmi("its", head) - pmi("it's", head) > (0 if is_object else _ITS_LEAD)

    def _rest_of_clause(self, doc: Doc, position: int) -> list[str]:
        """Returns the next few words, from the first that is no adverb."""
        words: list[str] = []
        for at in range(position + 1, min(position + 1 + _LOOK_AHEAD, len(doc.words))):
            word = doc.words[at]
            if doc.gaps[at] != " ":
                break
            is_adverb = word in self._classes["adverb"] or word.endswith("ly")
            if words or not is_adverb or doc.gaps[at + 1] != " ":
                words.append(word)
        return words

    def _has_or_is(self, subject: str, following: list[str]) -> str:
        classes = self._classes
        head = following[0]
        if head in classes["perfect"]:
            return "has"
        # "It's called" and "it's caused" go either way, and a misspelled word may be one of them.
        if _may_be_participle(head) or (head.isalpha() and head not in self._lexicon.trusted):
            return ""
        if head.endswith("ing") or head in classes["question"] or head in ("too", "very"):
            return "is"
        if subject in classes["question"]:
            # "What's the leaflet say" means "does", and "what's your doctor said" means "has".
            has_verb = any(word in classes["asked_verb"] or _may_be_participle(word) for word in following)
            # "who's idea was it" means "whose".
            is_whose = subject == "who" and not classes["be"].isdisjoint(following[1:3])
            return "" if has_verb or is_whose or head in classes["subject"] else "is"
        # "She's a rash" is what some say for "she has".
        if subject in ("he", "she") and self._names_an_ailment(following):
            return ""
        if head == "no" and following[1:2] in (["effect"], ["effects"], ["side"], ["impact"]):
            return ""
        return "" if self._leads_to_a_participle(following) else "is"

    def _names_an_ailment(self, words: list[str]) -> bool:
        if words[0] in _SEVERITIES and words[1:] and words[1] not in self._classes["opener"]:
            return True
        if words[0] == "type":
            return True
        is_counted = words[0] == "an" or words[0] in self._classes["count"] or words[0].isdigit()
        named = words[1:3] if is_counted else words[:1]
        ailments = self._classes["ailment"]
        return words[0] == "no" or any(word in ailments or self._lexicon.is_clinical(word) for word in named)

    def _leads_to_a_participle(self, words: list[str]) -> bool:
        if words[0] in self._classes["determiner"] and words[1:2] not in (["bit"], ["lot"], ["little"], ["longer"]):
            return False
        for word in words[1 : _ADVERBIAL + 1]:
            if word in self._classes["new_clause"]:
                break
            if _may_be_participle(word):
                return True
        return False

    def _had_or_would(self, word: str, following: str = "") -> str:
        # "I'd work done on my teeth"
        if following in ("done", "taken") and word not in ("have", "be", "get", "been", "got"):
            return ""
        if word in self._classes["same_as_participle"] or word in self._classes["subject"]:
            return ""
        if word == "better" or _may_be_participle(word):
            return "had"
        # Most nouns can be verbs ("I'd trouble sleeping"), so only what people write after "would" counts.
        would, had, verb = self._lexicon.ngram_ids(("would", "had", word))
        (after_would, is_seen), (after_had, _) = (self._lexicon.ngrams.bigram(one, verb) for one in (would, had))
        is_verb = verb and is_seen and after_would - after_had > _WOULD_LEAD
        return "would" if is_verb and word not in self._classes["noun_phrase"] else ""


def _may_be_participle(word: str) -> bool:
    return word in tables.word_classes("classes")["any_participle"] or (
        word.endswith("ed") and not word.endswith("eed")
    )
