"""Fits a network so that the right option, or leaving the word, gets the most probability."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lexnorm_core.ranking.default.network import Network
from lexnorm_core.storage import Array
from lexnorm_core.training.examples import Batch, Example

_PARAMETERS = ("hidden", "hidden_bias", "output", "output_bias")
_UNITS, _EPOCHS, _BATCH = 48, 8, 256
_DECAY = 1e-3
# How many injected examples one real one is worth.
_REAL_WEIGHT = 3
_ADAPTING_STEPS = 150


def fit(features: Sequence[str], examples: Sequence[Example], seed: int) -> Network:
    """From nothing, on many examples."""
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
    schedule = [batches[at] for _ in range(_EPOCHS) for at in random.permutation(len(batches))]
    return _descend(network, schedule, [np.zeros(1)] * len(_PARAMETERS), _DECAY, 0.006)


def fit_with_injected(
    features: Sequence[str], real: Sequence[Example], injected: Sequence[Example], seed: int
) -> Network:
    """Injected errors are many, but come at the wrong rates. The network is told which they are, and then never is."""

    def marked(example: Example, is_injected: bool) -> Example:
        rows = np.pad(example.rows, ((0, 0), (0, 1)), constant_values=is_injected)
        return example._replace(rows=rows, weight=1 if is_injected else _REAL_WEIGHT)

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


def adapt(network: Network, examples: Sequence[Example], stiffness: float) -> Network:
    """To a few examples. Weights are pulled back to where they were, the harder the fewer posts there are."""
    if not examples:
        return network
    anchors = [getattr(network, name) for name in _PARAMETERS]
    return _descend(network, [Batch.of(examples)] * _ADAPTING_STEPS, anchors, stiffness / len(examples), 0.01)


def average(networks: Sequence[Network]) -> Network:
    """One network whose score is the mean of several, which were fitted to the same rows."""
    return replace(
        networks[0],
        hidden=np.hstack([network.hidden for network in networks]),
        hidden_bias=np.hstack([network.hidden_bias for network in networks]),
        output=np.hstack([network.output for network in networks]) / len(networks),
        output_bias=np.mean([network.output_bias for network in networks], axis=0),
    )


def _descend(network: Network, batches: Sequence[Batch], anchors: list[Array], pull: float, rate: float) -> Network:
    """Adam, with a rate that falls to nothing."""
    network = replace(network, **{name: getattr(network, name).copy() for name in _PARAMETERS})
    weights = [getattr(network, name) for name in _PARAMETERS]
    means, squares = [np.zeros_like(weight) for weight in weights], [np.zeros_like(weight) for weight in weights]
    for step, batch in enumerate(batches, 1):
        pace = rate * (1 - step / (len(batches) + 1)) * (1 - 0.99**step) ** 0.5 / (1 - 0.9**step)
        for weight, gradient, anchor, mean, square in zip(
            weights, gradients(network, batch), anchors, means, squares, strict=True
        ):
            # The output bias holds the share of errors, which is free to differ.
            gradient += (weight is not network.output_bias) * pull * (weight - anchor)
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient**2 - square)
            weight -= pace * (10 if weight is network.output_bias else 1) * mean / (np.sqrt(square) + 1e-7)
    return network


def gradients(network: Network, batch: Batch) -> list[Array]:
    """Of the mean negative log probability of the right answers."""
    inputs = network.standardize(batch.rows)
    activity = np.maximum(inputs @ network.hidden + network.hidden_bias, 0)
    odds = np.exp(np.clip(activity @ network.output + network.output_bias, -30, 30))
    everything = 1 + np.bincount(batch.owner, odds)
    right = np.bincount(batch.owner, odds * batch.right) + 1e-30
    shares = (batch.weights / batch.weights.sum())[batch.owner]
    error = (shares * (odds / everything[batch.owner] - odds * batch.right / right[batch.owner])).astype(np.float32)
    blame = np.outer(error, network.output) * (activity > 0)
    return [inputs.T @ blame, blame.sum(axis=0), activity.T @ error, error.sum(keepdims=True)]
