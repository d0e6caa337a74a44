"""Fits a network so that the right option, or leaving the word, gets the most probability."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import autograd.numpy as anp
import numpy as np
from autograd import grad
from autograd.misc.optimizers import adam

from lexnorm_core.methods.default.network import MAX_SCORE, Network
from lexnorm_core.training.examples import Example, ExampleBatch
from lexnorm_core.util.storage import Array

Weights = dict[str, Any]
PULLED = ("hidden", "hidden_bias", "output")
# The output bias has the farthest to go, so its steps are this many times as long.
_BIAS_PACE = 10
_PACES = {"output_bias": _BIAS_PACE}
# Adapting takes few steps, at a low rate, since it starts from a network that is nearly right.
_ADAPTING_ROUNDS = 4
_STEPS_IN_A_ROUND = 40
_ADAPTING_RATE = 0.005


def adapt(network: Network, examples: Sequence[Example], stiffness: float, *, is_fair_sample: bool = True) -> Network:
    """Adapts a network to a few examples. The fewer there are, the harder its weights are pulled back.

    Only a fair sample says what the share of errors is, so only that may move the output bias.
    """
    if not examples:
        return network
    rounds = [[ExampleBatch.of(examples)] * _STEPS_IN_A_ROUND] * _ADAPTING_ROUNDS
    anchor = _weights_of(network)
    if is_fair_sample:
        del anchor["output_bias"]
    pull = stiffness / sum(one.weight for one in examples)
    return descend(network, rounds, anchor, pull, _ADAPTING_RATE)


def descend(
    network: Network, rounds: Sequence[Sequence[ExampleBatch]], anchor: Weights, pull: float, rate: float
) -> Network:
    """Runs Adam, at a rate that falls with each round. `pull` draws the weights to the anchor."""

    def loss(weights: Weights, step: int, batches: Sequence[ExampleBatch]) -> Any:
        distance = sum(anp.sum((_PACES.get(name, 1) * (weights[name] - anchor[name])) ** 2) for name in anchor)
        return _surprise(weights, network.standardize(batches[step].rows), batches[step]) + pull * distance / 2

    weights = _weights_of(network)
    for done, batches in enumerate(rounds):
        gradient = partial(grad(loss), batches=batches)
        weights = adam(gradient, weights, num_iters=len(batches), step_size=rate * (1 - done / len(rounds)), b2=0.99)
    fitted: Weights = {name: np.asarray(weight, np.float32) for name, weight in weights.items()}
    return replace(network, **fitted | {"output_bias": fitted["output_bias"] * _BIAS_PACE})


def _weights_of(network: Network) -> Weights:
    return {name: getattr(network, name) for name in PULLED} | {"output_bias": network.output_bias / _BIAS_PACE}


def _surprise(weights: Weights, inputs: Array, batch: ExampleBatch) -> Any:
    """Returns the mean negative log probability of the right answers."""
    activity = anp.dot(inputs, weights["hidden"]) + weights["hidden_bias"]
    scores = anp.dot(activity * (activity > 0), weights["output"]) + _BIAS_PACE * weights["output_bias"]
    odds = anp.exp(anp.clip(scores + batch.base_scores, -MAX_SCORE, MAX_SCORE))[batch.options] * batch.is_option
    # Leaving the word has odds of 1, and is right where no option is.
    right = anp.sum(odds * batch.is_right, axis=1) + ~batch.is_right.any(axis=1)
    return anp.dot(anp.log(1 + anp.sum(odds, axis=1)) - anp.log(right), batch.weights / batch.weights.sum())
