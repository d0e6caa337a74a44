"""Trains word vectors with gensim."""

import tempfile
import zlib
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from lexnorm_core.errors import LexnormError
from lexnorm_core.methods.published.vectors import Vectors
from lexnorm_core.text.tokenizer import words_in

#: No model holds a word that is in fewer posts, since that could identify its writer.
MIN_POSTS = 5


def train_vectors(texts: Iterable[str], *, dimensions: int = 64, epochs: int = 5) -> Vectors:
    """One fastText CBOW model serves every method: it has both matrices, and n-grams for unseen words."""
    from gensim.models import FastText
    from gensim.models.word2vec import LineSentence
    from gensim.utils import RULE_DISCARD, RULE_KEEP

    posts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        # gensim reads the corpus once an epoch, and it may not fit in memory.
        corpus = Path(folder, "corpus.txt")
        with corpus.open("w", encoding="utf-8") as file:
            for text in texts:
                words = [word for word in words_in(text) if word.replace("'", "").isalpha()]
                posts.update(set(words))
                file.write(" ".join(words) + "\n")
        if max(posts.values(), default=0) < MIN_POSTS:
            raise LexnormError(f"the corpus is too small: no word is in {MIN_POSTS} posts")
        model = FastText(
            LineSentence(str(corpus)),
            vector_size=dimensions,
            epochs=epochs,
            min_n=3,
            max_n=5,
            bucket=30_000,
            trim_rule=lambda word, *_: RULE_KEEP if posts[word] >= MIN_POSTS else RULE_DISCARD,
            # One worker and a fixed hash make the result repeatable.
            workers=1,
            hashfxn=lambda word: zlib.crc32(word.encode()),
        )
    return Vectors(model.wv.index_to_key, model.wv.vectors, model.syn1neg, model.wv.vectors_ngrams, (3, 5))
