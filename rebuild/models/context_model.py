"""Trains the context model with JAX: each word is predicted from its neighbours, by a sampled softmax."""

import logging
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lm.context_model import CLASSES, REACH
from lexnorm_core.text.tokenizer import NUMBER, PAUSE, STOP, is_plain
from lexnorm_core.training.embedding import MIN_POSTS
from lexnorm_core.util.storage import Array, Arrays, pack_words, quantized
from rebuild.models.corpus import Reading

log = logging.getLogger(__name__)

Weights = dict[str, jax.Array]

_MARKS = (STOP, PAUSE, NUMBER)
_OFFSETS = np.array([offset for offset in range(-REACH, REACH + 1) if offset])
# A word above this share of the text is predicted only some of the time: it would teach little more.
_COMMONEST_SHARE = 0.003
# Draws each softmax's sum towards 1, so that scoring needs no sum over the vocabulary.
_NORMALIZING = 0.1


@dataclass(frozen=True)
class Recipe:
    words: int = 28_000
    input_width: int = 64
    hidden_width: int = 320
    output_width: int = 96
    negatives: int = 512
    batch: int = 4096
    passes: float = 1.5
    rate: float = 0.005


def train_context(readings: Sequence[Reading], lexicon: Lexicon, recipe: Recipe) -> Arrays:
    vocabulary = _vocabulary(readings, recipe.words)
    word_classes = lexicon.word_classes().tolist()

    def class_of(word: str) -> str:
        return word if word in CLASSES else str(CLASSES[word_classes[lexicon.ids.get(word, 0)]])

    tokens = _token_ids(readings, vocabulary, class_of)
    counts = np.bincount(tokens, minlength=len(vocabulary)) + 0.5
    counts[: len(_MARKS)] = 1e-3
    unigram = counts / counts.sum()
    kept_share = np.minimum(1, (_COMMONEST_SHARE / unigram) ** 0.7)
    kept_share[: len(_MARKS)] = 0
    classes = np.array([CLASSES.index(class_of(word)) for word in vocabulary])

    random = np.random.default_rng(0)
    steps = int(recipe.passes * (counts * kept_share).sum() / recipe.batch)
    weights = _fit(_batches(tokens, kept_share, recipe.batch, random), steps, unigram * kept_share, classes, recipe)

    arrays = {name: np.asarray(weight) for name, weight in weights.items()}
    return {
        "words": pack_words(vocabulary),
        "unigram": np.log(unigram).astype(np.float32),
        "biases": arrays["biases"],
        **quantized("inputs", arrays["inputs"] + arrays["class_inputs"][classes]),
        **quantized("outputs", arrays["outputs"] + arrays["class_outputs"][classes]),
        **{name: arrays[name].astype(np.float16) for name in ("first", "second", "last")},
        **{name: arrays[name] for name in ("first_bias", "second_bias")},
    }


def _vocabulary(readings: Sequence[Reading], size: int) -> list[str]:
    posts = Counter(word for reading in readings for word in reading.words())
    frequent = [word for word, count in posts.most_common() if count >= MIN_POSTS and is_plain(word)]
    return [*_MARKS, *CLASSES, *frequent[:size]]


def _token_ids(readings: Sequence[Reading], vocabulary: list[str], class_of: Callable[[str], str]) -> Array:
    """Posts are parted by as many stops as pad the window of a post that is read alone."""
    ids = {word: at for at, word in enumerate(vocabulary)}
    stream = array("H", [ids[STOP]] * REACH)
    for reading in readings:
        tokens = f" {STOP} ".join(reading.sentences).split() + [STOP] * REACH
        stream.extend([ids[token if token in ids else class_of(token)] for token in tokens])
    return np.array(stream)


def _batches(tokens: Array, kept_share: Array, size: int, random: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    """Windows and the words in their middles, without end."""
    while True:
        places = random.permutation(np.flatnonzero(random.random(len(tokens)) < kept_share[tokens]))
        for start in range(0, len(places) - size, size):
            chosen = places[start : start + size]
            yield tokens[chosen[:, None] + _OFFSETS].astype(np.int32), tokens[chosen].astype(np.int32)


def _fit(batches: Iterator[tuple[Array, Array]], steps: int, shown: Array, classes: Array, recipe: Recipe) -> Weights:
    """`shown` is how often each word is the one to predict."""
    random = np.random.default_rng(1)
    prior = (shown + 1e-12) / shown.sum()
    noise = prior**0.75 / (prior**0.75).sum()
    log_prior = jnp.log(prior)
    log_draws = jnp.log(noise * recipe.negatives)
    class_ids = jnp.array(classes)

    def loss(weights: Weights, windows: jax.Array, targets: jax.Array, negatives: jax.Array) -> jax.Array:
        def rows(name: str, ids: jax.Array) -> jax.Array:
            # Rare words have few examples, so each shares a part with its class.
            return weights[name][ids] + jax.nn.one_hot(class_ids[ids], len(CLASSES)) @ weights[f"class_{name}"]

        inputs = rows("inputs", windows).reshape(len(windows), -1)
        hidden = jax.nn.relu(inputs @ weights["first"] + weights["first_bias"])
        hidden += jax.nn.relu(hidden @ weights["second"] + weights["second_bias"])
        expectation = hidden @ weights["last"]
        biases = weights["biases"] + log_prior
        right = (expectation * rows("outputs", targets)).sum(axis=1) + biases[targets]
        others = expectation @ rows("outputs", negatives).T + (biases - log_draws)[negatives]
        others = jnp.where(negatives == targets[:, None], -1e4, others)
        total = jnp.logaddexp(right, jax.nn.logsumexp(others, axis=1))
        return (total - right + _NORMALIZING * total**2).mean()

    schedule = optax.linear_onecycle_schedule(steps, recipe.rate, pct_start=0.02, pct_final=0.97, div_factor=25)
    optimizer = optax.adamw(schedule, b2=0.99, weight_decay=0.03)

    def step(weights: Weights, state: Any, *batch: jax.Array) -> tuple[Weights, Any, jax.Array]:
        value, gradients = jax.value_and_grad(loss)(weights, *batch)
        updates, state = optimizer.update(gradients, state, weights)
        return optax.apply_updates(weights, updates), state, value

    compiled = jax.jit(step, donate_argnums=(0, 1))
    weights = _initial_weights(len(classes), recipe, random)
    state = optimizer.init(weights)
    cumulative = np.cumsum(noise)
    losses = []
    for number, (windows, targets) in zip(range(steps), batches, strict=False):
        negatives = np.searchsorted(cumulative, random.random(recipe.negatives) * cumulative[-1]).astype(np.int32)
        weights, state, value = compiled(weights, state, windows, targets, negatives)
        losses.append(float(value))
        if number % 200 == 0:
            log.info("Step %d of %d: loss %.3f.", number, steps, np.mean(losses[-200:]))
    return weights


def _initial_weights(words: int, recipe: Recipe, random: np.random.Generator) -> Weights:
    def drawn(rows: int, columns: int, spread: float | None = None) -> jax.Array:
        return jnp.array(random.normal(0, spread or rows**-0.5, (rows, columns)), jnp.float32)

    return {
        "inputs": drawn(words, recipe.input_width, 0.1),
        "class_inputs": drawn(len(CLASSES), recipe.input_width, 0.1),
        "first": drawn(2 * REACH * recipe.input_width, recipe.hidden_width),
        "first_bias": jnp.zeros(recipe.hidden_width),
        "second": drawn(recipe.hidden_width, recipe.hidden_width),
        "second_bias": jnp.zeros(recipe.hidden_width),
        "last": drawn(recipe.hidden_width, recipe.output_width),
        "outputs": drawn(words, recipe.output_width, 0.02),
        "class_outputs": drawn(len(CLASSES), recipe.output_width, 0.02),
        "biases": jnp.zeros(words),
    }
