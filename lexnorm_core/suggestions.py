"""Suggests drugs and clinical words for what is left as typed: doubtful words, hashtags, and other languages."""

from collections.abc import Iterable, Sequence

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon.flags import DRUG, ENGLISH
from lexnorm_core.method import Candidate, Method, Query, Reason
from lexnorm_core.policy.thresholds import MIN_SUGGESTED
from lexnorm_core.result import Suggestion
from lexnorm_core.text.casing import match_case
from lexnorm_core.text.edits import Edit
from lexnorm_core.text.letters import parts_of_tag
from lexnorm_core.text.offsets import Range
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import FOREIGN, UNKNOWN
from lexnorm_core.tokens.vocab import Vocab
from lexnorm_core.watch import plain_word

# The ranker's confidence says too little where the word is known to be right, or the user has had a say.
_SETTLED = {"frequent_term", "switched_off", "drug_name", "two_terms", "medical_term", "negation", "negating_prefix"}
_SETTLED |= {"opposite", "new_negation"}
# With no context, a shorter word could be anything.
_MIN_LENGTH = 6
# These bound the work on one post, and the memory.
_MAX_WORDS_OF_A_POST, _CACHED_WORDS = 300, 50_000

#: A word as the method is to read it, with its offsets.
Loose = tuple[Range, str]


class Suggester:
    def __init__(self, method: Method, vocab: Vocab) -> None:
        self._method, self._vocab, self._lexicon = method, vocab, vocab.lexicon
        self._no_counts = CountsView(Counts(vocab.lexicon), vocab.lexicon)
        self._alone: dict[str, Candidate | None] = {}

    def is_medical(self, words: str) -> bool:
        return words in self._lexicon.clinical_in_use or self._is_drug(words)

    def is_worth_suggesting(self, best: Candidate, reason: Reason) -> bool:
        return best.confidence >= MIN_SUGGESTED and reason.name not in _SETTLED and self.is_medical(best.words)

    def for_loose_words(self, posts: Sequence[tuple[Doc, bool]]) -> list[dict[Range, Candidate]]:
        """Ranks the words that have no English context. Each post is given with whether it is in English.

        Those are the words in hashtags, and in other languages the words that may be drugs.
        """
        loose = [self._in_hashtags(doc) + ([] if is_english else self._in_prose(doc)) for doc, is_english in posts]
        loose = [words[:_MAX_WORDS_OF_A_POST] for words in loose]
        if len(self._alone) > _CACHED_WORDS:
            self._alone.clear()
        if new := sorted({word for words in loose for _, word in words}.difference(self._alone)):
            self._rank_alone(new)
        return [
            {
                span: best
                for span, word in words
                if (best := self._alone[word]) and (is_english or self._is_drug(best.words))
            }
            for words, (_, is_english) in zip(loose, posts, strict=True)
        ]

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

    def _rank_alone(self, words: list[str]) -> None:
        queries = [Query(Doc(word, self._vocab), self._no_counts) for word in words]
        for word, rankings in zip(words, self._method.rank(queries, MIN_SUGGESTED), strict=True):
            best = rankings[0].candidates[0] if rankings and word not in self._lexicon.trusted else None
            is_good = best and best.confidence >= MIN_SUGGESTED and self.is_medical(best.words)
            # With its accents gone, a word may be the drug's very name.
            self._alone[word] = (
                Candidate(word, "spelling", 1.0, {}) if self._is_drug(word) else best if is_good else None
            )


def as_suggestions(text: str, doubts: dict[Range, Candidate], edits: Iterable[Edit]) -> tuple[Suggestion, ...]:
    """Returns the doubts in order, without those that overlap an earlier one or an edit."""
    offsets = {at for edit in edits for at in range(edit.start, edit.end)}
    found = []
    for (start, end), best in sorted(doubts.items()):
        if offsets.isdisjoint(range(start, end)):
            offsets.update(range(start, end))
            found.append(
                Suggestion(start, end, text[start:end], match_case(text[start:end], best.words), best.confidence)
            )
    return tuple(found)
