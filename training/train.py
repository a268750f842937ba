"""Trains recsa's network of learned scores on structurally aligned pairs of protein domains.

The data has a pair on each line: two ids, their SCOP classes, the TM-score and two rows, in which
upper case marks residues that are close in space.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import optax

from domains import Domains
from examples import Example
from gradient import judge
from recsa.engine.posteriors.kernels import network as net
from recsa.engine.posteriors.kernels.network import CHANNELS
from recsa.runtime.compiled.arrays import Floats

Weights = dict[str, jax.Array]

_BATCH_COLUMNS, _MARGIN = 6144, max(net.DILATIONS)
_RATE, _DECAY, _AVERAGING = 3e-3, 0.08, 0.995
_DROPOUT, _FAVOUR = 0.05, 12


def initial_weights(rng: np.random.Generator) -> Weights:
    layers = len(net.DILATIONS)
    shapes = {
        "first": ((net.FEATURES, CHANNELS), 1.0),
        "layers": ((layers, 3 * CHANNELS, CHANNELS), 0.7 / (3 * CHANNELS) ** 0.5),
        "biases": ((layers, CHANNELS), 0.0),
        "last": ((CHANNELS, net.OUTPUTS), 0.1 / CHANNELS**0.5),
    }
    return {
        k: jnp.asarray(rng.normal(0, x, shape), jnp.float32) for k, (shape, x) in shapes.items()
    }


@jax.jit
def outputs_of(weights: Weights, features: jax.Array, kept: jax.Array) -> jax.Array:
    """As `posteriors/kernels/network.py`, for many subalignments with margins between them.

    Each layer reads the state times its `kept`, which is 0 in the margins and where dropped out.
    """
    state = features @ weights["first"]
    for k, step in enumerate(net.DILATIONS):
        active = jax.nn.relu(state) * kept[k]
        padded = jnp.pad(active, ((step, step), (0, 0)))
        read = jnp.hstack([padded[: -2 * step], active, padded[2 * step :]])
        state += read @ weights["layers"][k] + weights["biases"][k]
    return jax.nn.relu(state) @ weights["last"]


def drawn_examples(domains: Domains, rng: np.random.Generator) -> Iterator[Example]:
    while True:
        for k in rng.choice(len(domains.training), 1000, p=domains.chances(domains.training)):
            example = domains.example(domains.training[k], rng)
            if len(example.right[0]):
                yield example


def batches(examples: Iterator[Example]) -> Iterator[list[Example]]:
    batch, used = [], 0
    for example in examples:
        size = len(example.rows) + len(example.columns) + 2 * _MARGIN
        if used + size > _BATCH_COLUMNS:
            yield batch
            batch, used = [], 0
        batch.append(example)
        used += size


def run_batch(
    weights: Weights, batch: list[Example], kept: Floats
) -> tuple[float, Callable[[], Weights]]:
    """The mean expected share of the right pairs, and a function that gives the gradient."""
    features = np.zeros((_BATCH_COLUMNS, net.FEATURES), np.float32)
    is_column, places, at = np.zeros((_BATCH_COLUMNS, 1), np.float32), [], 0
    for counts in (side for example in batch for side in example[:2]):
        places.append(own := slice(at, at + len(counts)))
        features[own], is_column[own] = net.features_of(counts)[:, : net.FEATURES], 1
        at = own.stop + _MARGIN
    found, pull_back = jax.vjp(lambda x: outputs_of(x, features, kept * is_column), weights)
    outputs, slopes, accuracies = np.asarray(found), np.zeros(found.shape, np.float32), []
    for example, first, second in zip(batch, places[::2], places[1::2], strict=True):
        share, directions = judge(example, [outputs[first], outputs[second]], _FAVOUR)
        if all(np.isfinite(own).all() for own in directions):
            slopes[first], slopes[second] = (-x / len(example.right[0]) ** 0.5 for x in directions)
            accuracies.append(share)
    return float(np.mean(accuracies)), lambda: pull_back(slopes)[0]


def train(domains: Domains, steps: int, seed: int) -> Iterator[Weights]:
    """Yields the running average of the weights, ten times on the way."""
    rng = np.random.default_rng(seed)
    weights = average = initial_weights(rng)
    rate = optax.warmup_cosine_decay_schedule(0, _RATE, steps // 30 + 1, steps + 2, _RATE / 30)
    optimizer = optax.chain(optax.clip_by_global_norm(50), optax.adamw(rate, weight_decay=_DECAY))
    state = optimizer.init(weights)

    @jax.jit
    def improve(weights: Weights, average: Weights, state: object, gradient: Weights) -> tuple:
        changes, state = optimizer.update(gradient, state, weights)
        weights = optax.apply_updates(weights, changes)
        return weights, optax.incremental_update(weights, average, 1 - _AVERAGING), state

    # Drawing is slow, so each step takes its dropout from a random place in one table.
    size = len(net.DILATIONS) * _BATCH_COLUMNS
    table = (rng.random((2 * size, CHANNELS)) > _DROPOUT) / np.float32(1 - _DROPOUT)
    examples = drawn_examples(domains, rng)
    for step, batch in zip(range(1, steps + 1), batches(examples), strict=False):
        kept = table[rng.integers(size) :][:size].reshape(-1, _BATCH_COLUMNS, CHANNELS)
        gradient = run_batch(weights, batch, kept)[1]()
        weights, average, state = improve(weights, average, state, gradient)
        if step % max(steps // 10, 1) == 0 or step == steps:
            yield average


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", type=Path)
    parser.add_argument("weights", type=Path, help="the .npz file to write")
    parser.add_argument("--steps", type=int, default=6000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    domains, rng, start = Domains(args.pairs), np.random.default_rng(0), time.monotonic()
    sample = domains.held_out[:: len(domains.held_out) // 400 + 1]
    tests = [[*batches(domains.example(x, rng, alone=y) for x in sample)] for y in (True, False)]
    whole = np.ones((len(net.DILATIONS), 1, CHANNELS), np.float32)

    def report(weights: Weights) -> None:
        accuracies = [
            np.mean([run_batch(weights, batch, whole)[0] for batch in own]) for own in tests
        ]
        print(f"{time.monotonic() - start:5.0f} s", *(f"{x:.3f}" for x in accuracies), flush=True)

    print("expected share of right pairs in held-out folds: alone, and with relatives")
    report(jax.tree.map(jnp.zeros_like, initial_weights(rng)))
    for weights in train(domains, args.steps, args.seed):
        report(weights)
    np.savez(args.weights, **{name: np.asarray(x) for name, x in weights.items()})


if __name__ == "__main__":
    main()
