"""`contraction`: "didn't" becomes "did not". One whose long form would not be English is left."""

from lexnorm_core.lexicon import tables
from lexnorm_core.resources import Resources
from lexnorm_core.rules.table_rule import read_rules
from lexnorm_core.rules.table_step import TableStep
from lexnorm_core.text.tokenizer import NUMBER, PAUSE, STOP
from lexnorm_core.tokens.doc import Doc, TokenEdit

# Each may be the subject of a question, or the object of a statement.
_SUBJECTS_OR_OBJECTS = ("you", "it", "there", "that", "this")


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
        subjects = self._classes["subject"]
        before = doc.token_before(position)
        after = doc.token_after(position)
        # In "I love it don't you", "it" is no subject.
        follows_an_object = before == "it" and after in subjects
        if before in subjects and not follows_an_object:
            return False
        if before in ("why", "how") or after in self._classes["only_subject"]:
            return True
        starts_a_clause = before in (STOP, PAUSE) or before in self._classes["link"]
        if not starts_a_clause:
            return self._asks_inside_a_clause(doc, position, after)
        # Writers drop "I": "Didn't help at all."
        if after in self._classes["asked_verb"]:
            return False
        if after in self._classes["noun_phrase"] or "?" in doc.sentence_end(position):
            return True
        # Writers drop the question mark too: "isn't coffee bad for it".
        return before != "that" and self._may_be_a_noun(after)

    def _asks_inside_a_clause(self, doc: Doc, position: int, after: str) -> bool:
        # "It is hard work isn't it." But "haven't" can take "it" as its object.
        is_question_tag = after in self._classes["subject"] and doc.token_after(position + 1) in (STOP, PAUSE)
        if is_question_tag and not doc.words[position].startswith("ha"):
            return True
        return after in _SUBJECTS_OR_OBJECTS and "?" in doc.sentence_end(position)

    def _may_be_a_noun(self, token: str) -> bool:
        if token in (STOP, PAUSE) or token in self._classes["opener"] or may_be_participle(token):
            return False
        if token == NUMBER or self._lexicon.is_drug(token):
            return True
        pmi = self._lexicon.pmi
        is_like_an_adjective = pmi("not", token) > 0 or pmi("very", token) > 0
        is_like_a_verb = pmi("to", token) > max(0, pmi("of", token))
        return not (is_like_an_adjective or is_like_a_verb)


def may_be_participle(word: str) -> bool:
    if word in tables.word_classes("classes")["any_participle"]:
        return True
    # "need" and "bleed" are none. The class has the few that are, such as "agreed".
    return word.endswith("ed") and not word.endswith("eed")
