"""How well a word suits what the words around it are about, which is farther than a trigram sees."""

from lexnorm_core.ranking.vectors import Vectors
from lexnorm_core.text.document import Document

_REACH = 7


class Topics:
    def __init__(self, vectors: Vectors) -> None:
        self._ids, self._inputs = vectors.ids, vectors.inputs
        self._outputs = vectors.inputs if vectors.outputs is None else vectors.outputs

    def fit(self, document: Document, position: int, words: list[str]) -> list[float]:
        """The CBOW model's score for each word in that place. 0 where it knows nothing."""
        ids = self._ids
        around = (
            document.words[max(0, position - _REACH) : position] + document.words[position + 1 : position + 1 + _REACH]
        )
        context = [ids[word] for word in around if word in ids]
        if not context:
            return [0.0] * len(words)
        direction = self._inputs.take(context, axis=0).sum(axis=0)
        scores = (self._outputs.take([ids.get(word, 0) for word in words], axis=0) @ direction).tolist()
        return [score / (len(context) + 2) if word in ids else 0.0 for word, score in zip(words, scores, strict=True)]
