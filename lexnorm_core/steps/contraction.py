"""`contraction`: "didn't" becomes "did not". One whose long form is in doubt, or would not be English, is left."""

from collections.abc import Iterator

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.rules import read_rules
from lexnorm_core.lexicon.words import Lexicon
from lexnorm_core.steps.confidences import rule_confidence
from lexnorm_core.steps.step import RuleStep
from lexnorm_core.text.document import NUMBER, PAUSE, STOP, Document
from lexnorm_core.text.edits import Edit

# After any other word, "'s" may be a possessive.
_HAS_OR_IS = ("he", "she", "it", "that", "there", "here", "what", "who", "where", "how", "when", "why")
_HAD_OR_WOULD = ("i", "you", "he", "she", "it", "we", "they", "that", "there", "who")
_SEVERITIES = ("high", "low", "bad", "severe", "mild", "chronic", "terrible")
_LOOK_AHEAD = 6
# How many words may stand between "has" and its participle: "it's in fact never caused".
_ADVERBIAL = 4
# In nats, how much likelier a word must be after "would" than after "had".
_WOULD_LEAD = 2.0
# And after "its" than after "it's". People confuse the two, so a small lead says nothing.
_ITS_LEAD = 1.2
_BEFORE_A_NOUN = ("of", "on", "in", "at", "to", "for", "with", "from", "by", "about")


class ContractionStep:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._table = RuleStep("contraction", read_rules("contractions"))
        self._ambiguous = {f"{word}'s" for word in _HAS_OR_IS} | {f"{word}'d" for word in _HAD_OR_WOULD}
        self.words = self._table.words | self._ambiguous
        self._classes = classes = tables.word_classes("classes")
        self._participles = classes["perfect"] | classes["participle"] | classes["same_as_participle"]
        self._subjects = classes["subject"] | classes["determiner"] | classes["someone"]
        self._new_clause = classes["subject"] | classes["be"] | classes["question"]
        self._new_clause |= {"to", "and", "but", "because", "if"}

    def edits(self, document: Document) -> Iterator[Edit]:
        for edit in self._table.edits(document):
            if "n't" not in str(edit.evidence["rule"]) or not self._asks(document, document.position_at(edit.start)):
                yield edit
        for position in document.positions(self._ambiguous):
            subject, _, ending = document.words[position].partition("'")
            following = self._rest_of_clause(document, position)
            if following and not self._may_mean_its(document, position, following):
                verb = self._has_or_is(subject, following) if ending == "s" else self._had_or_would(*following[:2])
                if verb:
                    evidence = {"rule": f"'{ending}", "before": following[0]}
                    confidence = rule_confidence("contraction", evidence["rule"])
                    yield document.edit(position, position, f"{subject} {verb}", "contraction", confidence, evidence)

    def _asks(self, document: Document, position: int) -> bool:
        """Whether a negation stands before its subject. "Why do not you stop?" is no English."""
        _, before, after, _ = document.context(position, position)
        if before in self._classes["subject"] and not (before == "it" and after in self._classes["subject"]):
            return False
        if before in ("why", "how") or after in self._classes["only_subject"]:
            return True
        if before not in (STOP, PAUSE) and before not in self._classes["link"]:
            return after in ("you", "it", "there") and "?" in document.sentence_end(position)
        # Writers drop "I": "Didn't help at all."
        if after in self._classes["asked_verb"]:
            return False
        if after in self._subjects or "?" in document.sentence_end(position):
            return True
        # Writers drop the question mark too: "isn't coffee bad for it".
        return before != "that" and self._may_be_a_noun(after)

    def _may_be_a_noun(self, token: str) -> bool:
        if token in (STOP, PAUSE) or token in self._classes["opener"] or self._may_be_participle(token):
            return False
        if token == NUMBER or self._lexicon.is_drug(token):
            return True
        after = {word: self._lexicon.pull(word, token) for word in ("not", "very", "to", "of")}
        return after["not"] <= 0 and after["very"] <= 0 and after["to"] <= max(0, after["of"])

    def _may_mean_its(self, document: Document, position: int, following: list[str]) -> bool:
        if document.words[position] != "it's" or following[0] in self._classes["opener"]:
            return False
        head, pull = document.words[position + 1], self._lexicon.pull
        # "it's half life is short"
        has_own_verb = following[2:3] in (["is"], ["was"], ["are"]) and following[1] not in self._classes["opener"]
        is_object = document.context(position, position)[1] in _BEFORE_A_NOUN
        return has_own_verb or pull("its", head) - pull("it's", head) > (0 if is_object else _ITS_LEAD)

    def _rest_of_clause(self, document: Document, position: int) -> list[str]:
        """The next few words, from the first that is no adverb."""
        words: list[str] = []
        for at in range(position + 1, min(position + 1 + _LOOK_AHEAD, len(document.words))):
            word = document.words[at]
            if document.gaps[at] != " ":
                break
            is_adverb = word in self._classes["adverb"] or word.endswith("ly")
            if words or not is_adverb or document.gaps[at + 1] != " ":
                words.append(word)
        return words

    def _has_or_is(self, subject: str, following: list[str]) -> str:
        classes, head = self._classes, following[0]
        if head in classes["perfect"]:
            return "has"
        # "It's called" and "it's caused" go either way, and a misspelled word may be one of them.
        if self._may_be_participle(head) or (head.isalpha() and head not in self._lexicon.trusted):
            return ""
        if head.endswith("ing") or head in classes["question"] or head in ("too", "very"):
            return "is"
        if subject in classes["question"]:
            # "What's the leaflet say" means "does", and "what's your doctor said" means "has".
            has_verb = any(word in classes["asked_verb"] or self._may_be_participle(word) for word in following)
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
        named, ailments = words[1:3] if is_counted else words[:1], self._classes["ailment"]
        return words[0] == "no" or any(word in ailments or self._lexicon.is_clinical(word) for word in named)

    def _leads_to_a_participle(self, words: list[str]) -> bool:
        if words[0] in self._classes["determiner"] and words[1:2] not in (["bit"], ["lot"], ["little"], ["longer"]):
            return False
        for word in words[1 : _ADVERBIAL + 1]:
            if word in self._new_clause:
                break
            if self._may_be_participle(word):
                return True
        return False

    def _had_or_would(self, word: str, following: str = "") -> str:
        # "I'd work done on my teeth"
        if following in ("done", "taken") and word not in ("have", "be", "get", "been", "got"):
            return ""
        if word in self._classes["same_as_participle"] or word in self._classes["subject"]:
            return ""
        if word == "better" or self._may_be_participle(word):
            return "had"
        # Most nouns can be verbs ("I'd trouble sleeping"), so only what people write after "would" counts.
        would, had, verb = self._lexicon.ngram_ids(("would", "had", word))
        (after_would, seen_at), (after_had, _) = (self._lexicon.ngrams.bigram(one, verb) for one in (would, had))
        is_verb = verb and seen_at >= 0 and after_would - after_had > _WOULD_LEAD
        return "would" if is_verb and word not in self._subjects else ""

    def _may_be_participle(self, word: str) -> bool:
        return word in self._participles or (word.endswith("ed") and not word.endswith("eed"))
