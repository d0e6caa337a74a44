"""Trains the context model with JAX.

It has two objectives. One is to predict each word from its neighbours, by a sampled softmax. The other is to tell each
word from its look-alikes, which is what the ranker asks of it.
"""

import logging
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax

from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lm.context_model import CLASSES, REACH
from lexnorm_core.text.tokenizer import NUMBER, PAUSE, STOP, is_plain
from lexnorm_core.training.embedding import MIN_POSTS
from lexnorm_core.util.storage import Array, Arrays, pack_words, quantized
from rebuild.models.corpus import Passage
from rebuild.models.look_alike_sampler import LookAlikeSampler

log = logging.getLogger(__name__)

Weights = dict[str, jax.Array]

_MARKS = (STOP, PAUSE, NUMBER)
_OFFSETS = np.array([offset for offset in range(-REACH, REACH + 1) if offset])
# A word above this share of the text is predicted only some of the time: it would teach little more.
_COMMONEST_SHARE = 0.003
# Draws each softmax's sum towards 1, so that scoring needs no sum over the vocabulary.
_NORMALIZING = 0.1
# This share of the neighbours is hidden, since the words around a misspelling are often misspelled too.
_HIDDEN_NEIGHBOURS = 0.03
_STEPS_IN_A_REPORT = 500


@dataclass(frozen=True)
class Recipe:
    words: int = 28_000
    input_width: int = 64
    hidden_width: int = 320
    output_width: int = 96
    #: The words that each batch's softmax is sampled from.
    negatives: int = 384
    #: The look-alikes that each word is told from, and the weight of that objective.
    look_alikes: int = 2
    look_alike_weight: float = 3.0
    batch: int = 4096
    passes: float = 3.5
    rate: float = 0.004


class _Step(NamedTuple):
    """What one step of training learns from. Words are rows of the vocabulary."""

    windows: Array
    targets: Array
    negatives: Array
    #: For each target: some look-alikes, and what corrects their odds for how they were drawn.
    look_alikes: Array
    corrections: Array


def train_context(passages: Sequence[Passage], lexicon: Lexicon, recipe: Recipe) -> Arrays:
    vocabulary = _vocabulary(passages, recipe.words)
    word_classes = lexicon.word_classes().tolist()

    def class_of(word: str) -> str:
        return word if word in CLASSES else str(CLASSES[word_classes[lexicon.ids.get(word, 0)]])

    tokens = _token_ids(passages, vocabulary, class_of)
    counts = np.bincount(tokens, minlength=len(vocabulary)) + 0.5
    counts[: len(_MARKS)] = 1e-3
    unigram = counts / counts.sum()
    kept_share = np.minimum(1, (_COMMONEST_SHARE / unigram) ** 0.7)
    kept_share[: len(_MARKS)] = 0
    prior = unigram * kept_share + 1e-12
    prior /= prior.sum()
    classes = np.array([CLASSES.index(class_of(word)) for word in vocabulary])

    step_count = int(recipe.passes * (counts * kept_share).sum() / recipe.batch)
    steps = _steps(tokens, kept_share, prior, LookAlikeSampler(vocabulary, prior, lexicon), recipe)
    weights = _fit(steps, step_count, prior, classes, recipe)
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


def _vocabulary(passages: Sequence[Passage], size: int) -> list[str]:
    posts = Counter(word for passage in passages for word in passage.words())
    frequent = [word for word, count in posts.most_common() if count >= MIN_POSTS and is_plain(word)]
    # Words that tie come in the order of a set, which differs from run to run.
    frequent.sort(key=lambda word: (-posts[word], word))
    return [*_MARKS, *CLASSES, *frequent[:size]]


def _token_ids(passages: Sequence[Passage], vocabulary: list[str], class_of: Callable[[str], str]) -> Array:
    """Posts are parted by as many stops as pad the window of a post that is read alone."""
    ids = {word: at for at, word in enumerate(vocabulary)}
    stream = array("H", [ids[STOP]] * REACH)
    for passage in passages:
        tokens = f" {STOP} ".join(passage.sentences).split() + [STOP] * REACH
        stream.extend([ids[token if token in ids else class_of(token)] for token in tokens])
    return np.array(stream)


def _noise(prior: Array) -> Array:
    """Returns the distribution that the negatives are drawn from."""
    flattened = prior**0.75
    noise: Array = flattened / flattened.sum()
    return noise


def _steps(
    tokens: Array, kept_share: Array, prior: Array, sampler: LookAlikeSampler, recipe: Recipe
) -> Iterator[_Step]:
    random = np.random.default_rng(0)
    cumulative_noise = np.cumsum(_noise(prior))
    unlisted = len(_MARKS) + CLASSES.index("?")
    while True:
        places = random.permutation(np.flatnonzero(random.random(len(tokens)) < kept_share[tokens]))
        for start in range(0, len(places) - recipe.batch, recipe.batch):
            chosen = places[start : start + recipe.batch]
            windows = tokens[chosen[:, None] + _OFFSETS].astype(np.int32)
            is_hidden = random.random(windows.shape) < _HIDDEN_NEIGHBOURS
            windows[is_hidden & (windows >= len(_MARKS))] = unlisted
            targets = tokens[chosen].astype(np.int32)
            draws = random.random(recipe.negatives) * cumulative_noise[-1]
            negatives = np.searchsorted(cumulative_noise, draws).astype(np.int32)
            yield _Step(windows, targets, negatives, *sampler.draw(targets, recipe.look_alikes, random))


def _fit(steps: Iterator[_Step], step_count: int, prior: Array, classes: Array, recipe: Recipe) -> Weights:
    """`prior` is how often each word is the one to predict."""
    log_prior = jnp.log(prior)
    log_draws = jnp.log(_noise(prior) * recipe.negatives)
    class_table = jax.nn.one_hot(classes, len(CLASSES))

    def loss(weights: Weights, step: _Step) -> tuple[jax.Array, jax.Array]:
        # Rare words have few examples, so each shares a part with its class.
        input_table = weights["inputs"] + class_table @ weights["class_inputs"]
        output_table = weights["outputs"] + class_table @ weights["class_outputs"]
        inputs = input_table[step.windows].reshape(len(step.windows), -1)
        hidden = jax.nn.relu(_product(inputs, weights["first"]) + weights["first_bias"])
        hidden += jax.nn.relu(_product(hidden, weights["second"]) + weights["second_bias"])
        expectation = hidden @ weights["last"]
        biases = weights["biases"] + log_prior

        right = (expectation * output_table[step.targets]).sum(axis=1) + biases[step.targets]
        others = expectation @ output_table[step.negatives].T + (biases - log_draws)[step.negatives]
        others = jnp.where(step.negatives == step.targets[:, None], -1e4, others)
        total = jnp.logaddexp(right, jax.nn.logsumexp(others, axis=1))
        predicting = (total - right).mean()

        alike = (expectation[:, None] * output_table[step.look_alikes]).sum(axis=2) + biases[step.look_alikes]
        telling_apart = jax.nn.softplus(alike + step.corrections - right[:, None]).mean()
        joint = predicting + _NORMALIZING * (total**2).mean() + recipe.look_alike_weight * telling_apart
        return joint, jnp.array([predicting, telling_apart])

    schedule = optax.linear_onecycle_schedule(step_count, recipe.rate, pct_start=0.01, pct_final=0.97, div_factor=25)
    optimizer = optax.adamw(schedule, b2=0.99, weight_decay=0.03)

    def descend(weights: Weights, state: Any, step: _Step) -> tuple[Weights, Any, jax.Array]:
        gradients, losses = jax.grad(loss, has_aux=True)(weights, step)
        updates, state = optimizer.update(gradients, state, weights)
        return optax.apply_updates(weights, updates), state, losses

    compiled = jax.jit(descend, donate_argnums=(0, 1))
    weights = _initial_weights(len(classes), recipe)
    state = optimizer.init(weights)
    recent = []
    for number, step in zip(range(1, step_count + 1), steps, strict=False):
        weights, state, losses = compiled(weights, state, step)
        recent.append(np.asarray(losses))
        if number % _STEPS_IN_A_REPORT == 0:
            log.info("Step %d of %d: losses %.3f and %.4f.", number, step_count, *np.mean(recent, axis=0))
            recent.clear()
    return weights


def _product(rows: jax.Array, matrix: jax.Array) -> jax.Array:
    """Multiplies in 16 bits, which recent processors do twice as fast."""
    return (rows.astype(jnp.bfloat16) @ matrix.astype(jnp.bfloat16)).astype(jnp.float32)


def _initial_weights(words: int, recipe: Recipe) -> Weights:
    random = np.random.default_rng(1)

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
