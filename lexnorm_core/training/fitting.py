"""Fits a network so that the right option, or leaving the word, gets the most probability."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import autograd.numpy as anp
import numpy as np
from autograd import grad
from autograd.misc.optimizers import adam

from lexnorm_core.spelling.network import MAX_SCORE, Network
from lexnorm_core.storage import Array
from lexnorm_core.training.examples import Batch, Example

Weights = dict[str, Any]
_PULLED = ("hidden", "hidden_bias", "output")
# The output bias has the farthest to go, so its steps are this many times as long.
_BIAS_PACE = 10
_PACES = {"output_bias": _BIAS_PACE}
_UNITS, _EPOCHS, _BATCH = 32, 16, 256
_DECAY = 1e-3
# How many injected examples one real one is worth.
_REAL_WEIGHT = 5
_ADAPTING_ROUNDS, _STEPS_IN_A_ROUND = 4, 40


def fit(features: Sequence[str], examples: Sequence[Example], seed: int) -> Network:
    """Fits a new network to many examples."""
    random = np.random.default_rng(seed)
    rows = Batch.of(examples).rows
    network = Network(
        features,
        mean=rows.mean(axis=0),
        scale=np.maximum(rows.std(axis=0), 0.3),
        hidden=random.normal(0, len(features) ** -0.5, (len(features), _UNITS)).astype(np.float32),
        hidden_bias=np.zeros(_UNITS, np.float32),
        output=random.normal(0, _UNITS**-0.5, _UNITS).astype(np.float32),
        output_bias=np.zeros(1, np.float32),
    )
    chunks = np.array_split(random.permutation(len(examples)), max(1, len(examples) // _BATCH))
    batches = [Batch.of([examples[at] for at in chunk]) for chunk in chunks]
    epochs = [[batches[at] for at in random.permutation(len(batches))] for _ in range(_EPOCHS)]
    return _descend(network, epochs, dict.fromkeys(_PULLED, 0), _DECAY, 0.006)


def fit_with_injected(
    features: Sequence[str], real: Sequence[Example], injected: Sequence[Example], seed: int
) -> Network:
    """Injected errors are many, but come at the wrong rates. The network is told which they are, and then never is."""

    def marked(example: Example, is_injected: bool) -> Example:
        rows = np.pad(example.rows, ((0, 0), (0, 1)), constant_values=is_injected)
        return example._replace(rows=rows, weight=example.weight * (1 if is_injected else _REAL_WEIGHT))

    examples = [marked(example, False) for example in real] + [marked(example, True) for example in injected]
    network = fit([*features, "injected"], examples, seed)
    return replace(
        network,
        features=features,
        mean=network.mean[:-1],
        scale=network.scale[:-1],
        hidden=network.hidden[:-1],
        hidden_bias=network.hidden_bias - network.mean[-1] / network.scale[-1] * network.hidden[-1],
    )


def adapt(network: Network, examples: Sequence[Example], stiffness: float, *, is_fair_sample: bool = True) -> Network:
    """Adapts a network to a few examples. The fewer there are, the harder its weights are pulled back.

    Only a fair sample says what the share of errors is, so only that may move the output bias.
    """
    if not examples:
        return network
    rounds = [[Batch.of(examples)] * _STEPS_IN_A_ROUND] * _ADAPTING_ROUNDS
    anchor = _weights_of(network)
    if is_fair_sample:
        del anchor["output_bias"]
    return _descend(network, rounds, anchor, stiffness / sum(one.weight for one in examples), 0.005)


def average(networks: Sequence[Network]) -> Network:
    """Returns one network whose score is the mean of several, which were fitted to the same rows."""
    return replace(
        networks[0],
        hidden=np.hstack([network.hidden for network in networks]),
        hidden_bias=np.hstack([network.hidden_bias for network in networks]),
        output=np.hstack([network.output for network in networks]) / len(networks),
        output_bias=np.mean([network.output_bias for network in networks], axis=0),
    )


def _descend(network: Network, rounds: Sequence[Sequence[Batch]], anchor: Weights, pull: float, rate: float) -> Network:
    """Runs Adam, at a rate that falls with each round. `pull` draws the weights to the anchor."""

    def loss(weights: Weights, step: int, batches: Sequence[Batch]) -> Any:
        distance = sum(anp.sum((_PACES.get(name, 1) * (weights[name] - anchor[name])) ** 2) for name in anchor)
        return _surprise(weights, network.standardize(batches[step].rows), batches[step]) + pull * distance / 2

    weights = _weights_of(network)
    for done, batches in enumerate(rounds):
        gradient = partial(grad(loss), batches=batches)
        weights = adam(gradient, weights, num_iters=len(batches), step_size=rate * (1 - done / len(rounds)), b2=0.99)
    fitted: Weights = {name: np.asarray(weight, np.float32) for name, weight in weights.items()}
    return replace(network, **fitted | {"output_bias": fitted["output_bias"] * _BIAS_PACE})


def _weights_of(network: Network) -> Weights:
    return {name: getattr(network, name) for name in _PULLED} | {"output_bias": network.output_bias / _BIAS_PACE}


def _surprise(weights: Weights, inputs: Array, batch: Batch) -> Any:
    """Returns the mean negative log probability of the right answers."""
    activity = anp.dot(inputs, weights["hidden"]) + weights["hidden_bias"]
    scores = anp.dot(activity * (activity > 0), weights["output"]) + _BIAS_PACE * weights["output_bias"]
    odds = anp.exp(anp.clip(scores, -MAX_SCORE, MAX_SCORE))[batch.options] * batch.is_option
    # Leaving the word has odds of 1, and is right where no option is.
    right = anp.sum(odds * batch.is_right, axis=1) + ~batch.is_right.any(axis=1)
    return anp.dot(anp.log(1 + anp.sum(odds, axis=1)) - anp.log(right), batch.weights / batch.weights.sum())
