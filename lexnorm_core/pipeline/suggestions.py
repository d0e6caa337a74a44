"""Suggests drugs and clinical words for what is left as typed: doubtful words, hashtags, and other languages."""

from collections.abc import Iterable, Sequence

from lexnorm_core.lexicon.flags import DRUG, ENGLISH
from lexnorm_core.mentions.watch_list import plain_word
from lexnorm_core.methods.default.default import DefaultMethod
from lexnorm_core.pipeline.editing import Edited
from lexnorm_core.pipeline.reading import Reading
from lexnorm_core.policy.thresholds import MIN_SUGGESTED
from lexnorm_core.ranking import Candidate, Reason
from lexnorm_core.result import Suggestion
from lexnorm_core.rules.protected_words import ProtectedWords
from lexnorm_core.text.casing import match_case
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.letters import parts_of_tag
from lexnorm_core.text.offsets import Range
from lexnorm_core.text.scripts import ENGLISH_CODE
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import FOREIGN, UNKNOWN
from lexnorm_core.tokens.vocab import Vocab
from lexnorm_core.util.memo import BatchMemo

# The ranker's confidence says too little where the word is known to be right, or the user has had a say.
_SETTLED = {"frequent_term", "switched_off", "drug_name", "two_terms", "medical_term", "negation", "negating_prefix"}
_SETTLED |= {"opposite", "new_negation"}
# With no context, a shorter word could be anything.
_MIN_LENGTH = 6
# These bound the work on one post, and the memory.
_MAX_WORDS_OF_A_POST = 300
_CACHED_WORDS = 50_000

#: A word as the method is to read it, with its offsets.
Loose = tuple[Range, str]


class Suggester:
    def __init__(self, method: DefaultMethod, vocab: Vocab, protected: ProtectedWords, *, is_on: bool) -> None:
        self._method = method
        self._vocab = vocab
        self._lexicon = vocab.lexicon
        self._protected = protected
        self._is_on = is_on
        self._alone = BatchMemo(self._rank_alone, _CACHED_WORDS)

    def suggest(self, readings: Sequence[Reading], edited: Sequence[Edited]) -> list[dict[Suggestion, str]]:
        """Returns each post's suggestions in order, each with the kind of edit that it would be."""
        found = []
        for reading, post, doubts in zip(readings, edited, self._for_loose_words(readings), strict=True):
            for span, ranking, reason in post.judged:
                if reason and self._is_worth_suggesting(ranking.candidates[0], reason):
                    doubts[span] = ranking.candidates[0]
            found.append(self._as_suggestions(reading.doc, doubts, post.edits) if doubts else {})
        return found

    def _is_medical(self, words: str) -> bool:
        return words in self._lexicon.clinical_in_use or self._is_drug(words)

    def _is_worth_suggesting(self, best: Candidate, reason: Reason) -> bool:
        return best.confidence >= MIN_SUGGESTED and reason.name not in _SETTLED and self._is_medical(best.words)

    def _for_loose_words(self, readings: Sequence[Reading]) -> list[dict[Range, Candidate]]:
        """Ranks the words that have no English context: those in hashtags, and drugs in other languages."""
        found: list[dict[Range, Candidate]] = [{} for _ in readings]
        loose = [
            (number, span, word)
            for number, reading in enumerate(readings)
            if self._is_on and (reading.doc.spans or reading.language != ENGLISH_CODE)
            for span, word in self._loose_words(reading)
        ]
        for (number, span, _), best in zip(loose, self._alone.of([word for _, _, word in loose]), strict=True):
            if best and (readings[number].language == ENGLISH_CODE or self._is_drug(best.words)):
                found[number][span] = best
        return found

    def _loose_words(self, reading: Reading) -> list[Loose]:
        words = self._in_hashtags(reading.doc)
        if reading.language != ENGLISH_CODE:
            words += self._in_prose(reading.doc)
        return words[:_MAX_WORDS_OF_A_POST]

    def _is_drug(self, word: str) -> bool:
        return self._lexicon.has(word, DRUG) and not (
            word in self._lexicon.everyday and self._lexicon.has(word, ENGLISH)
        )

    def _in_hashtags(self, doc: Doc) -> list[Loose]:
        found = []
        for start, end, kind in doc.spans:
            at = start
            for part in parts_of_tag(doc.text[start:end]) if kind == "hashtag" else ():
                at = doc.text.index(part, at) + len(part)
                if len(part) >= _MIN_LENGTH and part.lower() not in self._lexicon.trusted:
                    found.append(((at - len(part), at), part.lower()))
        return found

    def _in_prose(self, doc: Doc) -> list[Loose]:
        found = []
        for position, word in enumerate(doc.words):
            flags = doc.flags[position]
            # A word with accents has neither flag. Many drugs are frequent words of their language.
            if len(word) >= _MIN_LENGTH and (flags & (UNKNOWN | FOREIGN) or not word.isascii()):
                plain = plain_word(word)
                if plain.isascii() and plain.isalpha():
                    found.append((doc.span(position), plain))
        return found

    def _rank_alone(self, words: list[str]) -> list[Candidate | None]:
        return list(map(self._best_alone, words, self._method.rank_alone(words, self._vocab)))

    def _best_alone(self, word: str, candidates: list[Candidate]) -> Candidate | None:
        # With its accents gone, a word may be the drug's very name.
        if self._is_drug(word):
            return Candidate(word, "spelling", 1.0, {})
        if not candidates or word in self._lexicon.trusted:
            return None
        best = candidates[0]
        return best if best.confidence >= MIN_SUGGESTED and self._is_medical(best.words) else None

    def _as_suggestions(self, doc: Doc, doubts: dict[Range, Candidate], edits: Iterable[Edit]) -> dict[Suggestion, str]:
        """Leaves out the doubts that are protected, or that overlap an earlier one or an edit."""
        taken = {offset for edit in edits for offset in range(edit.start, edit.end)}
        found = {}
        for (start, end), best in sorted(doubts.items()):
            if taken.isdisjoint(range(start, end)) and not self._protected.covers(doc, start, end):
                taken.update(range(start, end))
                original = doc.text[start:end]
                found[Suggestion(start, end, original, match_case(original, best.words), best.confidence)] = best.kind
        return found
