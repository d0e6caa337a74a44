"""The text that the background and the context model learn from, as sentences of tokens."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from lexnorm_core.text.tokenizer import STOP, tokens_in
from rebuild.data.datasets import Datasets
from rebuild.data.parts import Part

# Two people seldom write this many words alike by chance.
_SHINGLE_WORDS = 7

Origin = Literal["post", "edited", "copy"]


class Passage(NamedTuple):
    text: str
    origin: Origin
    #: Those that no earlier text had, each with spaces between its tokens.
    sentences: list[str]

    def words(self) -> set[str]:
        """Returns those to count. A copy adds only the contractions that its twin lacks."""
        words = set(" ".join(self.sentences).split())
        return {word for word in words if "'" in word} if self.origin == "copy" else words


@dataclass(frozen=True)
class Corpus:
    posts: Sequence[str]
    #: Edited prose, whose words can be taken as correct.
    edited: Sequence[str] = ()
    #: Other copies of `posts` that kept their contractions.
    copies: Sequence[str] = ()
    #: No sentence of these is read, wherever it turns up: threads repeat the posts.
    held_out: Iterable[str] = ()

    def read(self) -> Iterator[Passage]:
        banned = {shingle for text in self.held_out for tokens in _sentences(text) for shingle in _shingles(tokens)}
        seen: set[str] = set()
        parts: list[tuple[Origin, Sequence[str]]] = [
            ("post", self.posts),
            ("edited", self.edited),
            ("copy", self.copies),
        ]
        for origin, texts in parts:
            for text in texts:
                allowed = [" ".join(tokens) for tokens in _sentences(text) if banned.isdisjoint(_shingles(tokens))]
                if fresh := [sentence for sentence in allowed if sentence not in seen]:
                    seen.update(fresh)
                    yield Passage(text, origin, fresh)


def corpus_of(data: Datasets, *parts: Part) -> Corpus:
    return Corpus(
        posts=data.texts("text/reddit-threads.jsonl.gz") + [post.text for post in data.posts(*parts)],
        edited=data.texts("text/medquad.jsonl.gz"),
        copies=data.texts("stream/reddit.jsonl.gz"),
        # Some reviews were posted twice, under two ids.
        held_out=data.texts("gold/forum.jsonl") + data.unseen_prose + data.reviews_outside(*parts),
    )


def forum_corpus(data: Datasets) -> Corpus:
    """Returns the rare-disease threads, the reviews and the edited prose: the kind of text that the papers used."""
    reviews = [post.text for post in data.posts("background", "tuning") if post.community is None]
    whole = corpus_of(data, "background", "tuning")
    return Corpus(data.texts("text/reddit-threads.jsonl.gz") + reviews, whole.edited, held_out=whole.held_out)


def _sentences(text: str) -> list[list[str]]:
    return [tokens for part in " ".join(tokens_in(text)).split(STOP) if (tokens := part.split())]


def _shingles(sentence: list[str]) -> list[tuple[str, ...]]:
    """Runs of words long enough to tell that a sentence is a copy, even where its contractions were expanded."""
    return list(zip(*(sentence[at:] for at in range(_SHINGLE_WORDS)), strict=False)) or [tuple(sentence)]
