"""Fits the shipped ranker's networks from nothing."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lexnorm_core.methods.default.network import Network
from lexnorm_core.training.examples import Example, ExampleBatch
from lexnorm_core.training.fitting import PULLED, descend

_UNITS = 32
_EPOCHS = 16
_BATCH = 256
_DECAY = 1e-3
# How many injected examples one real one is worth.
_REAL_WEIGHT = 5


def fit(features: Sequence[str], examples: Sequence[Example], seed: int) -> Network:
    """Fits a new network to many examples."""
    random = np.random.default_rng(seed)
    rows = ExampleBatch.of(examples).rows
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
    batches = [ExampleBatch.of([examples[at] for at in chunk]) for chunk in chunks]
    epochs = [[batches[at] for at in random.permutation(len(batches))] for _ in range(_EPOCHS)]
    return descend(network, epochs, dict.fromkeys(PULLED, 0), _DECAY, 0.006)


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


def average(networks: Sequence[Network]) -> Network:
    """Returns one network whose score is the mean of several, which were fitted to the same rows."""
    return replace(
        networks[0],
        hidden=np.hstack([network.hidden for network in networks]),
        hidden_bias=np.hstack([network.hidden_bias for network in networks]),
        output=np.hstack([network.output for network in networks]) / len(networks),
        output_bias=np.mean([network.output_bias for network in networks], axis=0),
    )
