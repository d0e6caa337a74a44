"""Fits the shipped networks from nothing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lexnorm_core.methods.default.network import Network
from lexnorm_core.training.examples import Example, ExampleBatch
from lexnorm_core.training.fitting import PULLED, descend

# How many injected examples one real one is worth.
_REAL_WEIGHT = 5
# A feature that is seldom set would otherwise become huge where it is.
_MIN_SCALE = 0.3


class Recipe(NamedTuple):
    units: int = 32
    epochs: int = 16
    batch: int = 256
    decay: float = 1e-3
    rate: float = 0.006
    #: How many networks are fitted, from different starts, and then averaged.
    networks: int = 6


def fit(features: Sequence[str], examples: Sequence[Example], recipe: Recipe) -> Network:
    """Returns one network whose score is the mean of several."""
    networks = [_fit_one(features, examples, recipe, seed) for seed in range(recipe.networks)]
    return replace(
        networks[0],
        hidden=np.hstack([network.hidden for network in networks]),
        hidden_bias=np.hstack([network.hidden_bias for network in networks]),
        output=np.hstack([network.output for network in networks]) / len(networks),
        output_bias=np.mean([network.output_bias for network in networks], axis=0),
    )


def _fit_one(features: Sequence[str], examples: Sequence[Example], recipe: Recipe, seed: int) -> Network:
    random = np.random.default_rng(seed)
    rows = np.concatenate([example.rows for example in examples])
    network = Network(
        features,
        mean=rows.mean(axis=0),
        scale=np.maximum(rows.std(axis=0), _MIN_SCALE),
        hidden=random.normal(0, len(features) ** -0.5, (len(features), recipe.units)).astype(np.float32),
        hidden_bias=np.zeros(recipe.units, np.float32),
        output=random.normal(0, recipe.units**-0.5, recipe.units).astype(np.float32),
        output_bias=np.zeros(1, np.float32),
    )
    chunks = np.array_split(random.permutation(len(examples)), max(1, len(examples) // recipe.batch))
    batches = [ExampleBatch.of([examples[at] for at in chunk]) for chunk in chunks]
    epochs = [[batches[at] for at in random.permutation(len(batches))] for _ in range(recipe.epochs)]
    return descend(network, epochs, dict.fromkeys(PULLED, 0), recipe.decay, recipe.rate)


def fit_with_injected(
    features: Sequence[str], real: Sequence[Example], injected: Sequence[Example], recipe: Recipe
) -> Network:
    """Injected errors are many, but come at the wrong rates. The network is told which they are, and then never is."""

    def marked(example: Example, is_injected: bool) -> Example:
        rows = np.pad(example.rows, ((0, 0), (0, 1)), constant_values=is_injected)
        return example._replace(rows=rows, weight=example.weight * (1 if is_injected else _REAL_WEIGHT))

    examples = [marked(example, False) for example in real] + [marked(example, True) for example in injected]
    network = fit([*features, "injected"], examples, recipe)
    return replace(
        network,
        features=features,
        mean=network.mean[:-1],
        scale=network.scale[:-1],
        hidden=network.hidden[:-1],
        hidden_bias=network.hidden_bias - network.mean[-1] / network.scale[-1] * network.hidden[-1],
    )
