"""Trains recsa's network of context scores on structurally aligned pairs of protein domains.

The data has a pair on each line: two ids, their SCOP classes, the TM-score and two rows, in which
upper case marks residues that are close in space.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import optax

from examples import Domains, Example
from paths import CROSS, ENTER, FACTORS, FINISH, LEAVE, SPLIT, START, Table, expectations
from recsa.compiled.arrays import Floats
from recsa.multiple.kernels import network as net
from recsa.multiple.kernels.counts import LETTERS, ONWARD, PRESENT
from recsa.multiple.kernels.hmm import Hmm
from recsa.multiple.kernels.network import CHANNELS
from recsa.multiple.kernels.odds import DAMPING, SHARPENING
from recsa.multiple.model import PLAIN, Model
from recsa.scoring import default_scoring
from recsa.sequences import AMINO_ACIDS, Record

Weights = dict[str, jax.Array]

_BATCH_COLUMNS, _MARGIN = 6144, max(net.DILATIONS)
_FAVOUR = 12.0
"""The gradient leads from all paths to those in which each right pair weighs this much more."""
_RATE, _DECAY, _AVERAGING = 3e-3, 0.08, 0.995
_PATIENCE = 2
"""Training keeps the best weights, and stops after so many reports without better ones."""
_SIGNS = np.where(np.arange(net.DIMENSIONS) < net.AGREEING, 1, -1).astype(np.float32)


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
def outputs_of(weights: Weights, features: jax.Array, is_column: jax.Array) -> jax.Array:
    """As `recsa.multiple.kernels.network`, for many subalignments with margins between them."""
    state = features @ weights["first"]
    for layer, bias, step in zip(weights["layers"], weights["biases"], net.DILATIONS, strict=True):
        active = jax.nn.relu(state) * is_column
        padded = jnp.pad(active, ((step, step), (0, 0)))
        state += jnp.hstack([padded[: -2 * step], active, padded[2 * step :]]) @ layer + bias
    return jax.nn.relu(state) @ weights["last"]


@cache
def plain_hmm() -> Hmm:
    return Model(default_scoring(), [Record("", AMINO_ACIDS)], 0).hmm(PLAIN, np.float32)


def plain_odds(example: Example) -> Floats:
    shares, diversity = [], 0.0
    for counts in example[:2]:
        shares.append(np.column_stack([counts[:, :LETTERS], 1 - counts[:, PRESENT]]))
        equal = (counts[:, :LETTERS] ** 2).sum(axis=1) / counts[:, PRESENT]
        diversity += float(1 - equal.sum() / counts[:, PRESENT].sum())
    odds, bend = shares[0] @ plain_hmm().odds @ shares[1].T, SHARPENING * diversity
    return odds * (1 - bend + bend * odds) / (1 + DAMPING * diversity)


def gap_factors(counts: Floats, outputs: Floats) -> tuple[Table, Table]:
    """A side's factors, and how the logarithm of each changes with the output behind it."""
    hmm, present, width = plain_hmm(), counts[:, PRESENT], len(counts)
    costs, slopes = np.zeros((width, FACTORS)), np.zeros((width, FACTORS))
    entering = 1 - np.r_[0, (present - counts[:, ONWARD])[:-1]]
    leaving = 1 - np.r_[present[1:] - counts[:-1, ONWARD], 0]
    for k, share in enumerate((1, net.LONG_SHARE)):
        for factor, output, plain, weight, own in (
            (ENTER, net.ENTER, hmm.gap_open[k] / 2, entering, 1),
            (CROSS, net.CROSS, hmm.gap_extend[k], present, share),
            (LEAVE, net.LEAVE, hmm.gap_open[k] / 2, leaving, 1),
        ):
            costs[:, factor + k] = (plain + own * outputs[:, output]) * weight
            slopes[:, factor + k] = -own * weight
    costs[:, SPLIT], slopes[:, SPLIT] = outputs[:, net.SPLIT], -1
    costs[1:, START] = hmm.gap_open[2] + hmm.gap_extend[2] * np.arange(1, width)
    costs[:, FINISH] = costs[::-1, START]
    return np.exp(-costs), slopes


def judge(example: Example, outputs: list[Floats]) -> tuple[float, list[Floats]]:
    """The expected share of the right pairs, and the direction that improves each side's output."""
    vectors = [own[:, : net.DIMENSIONS] for own in outputs]
    scores = ((vectors[0] * _SIGNS) @ vectors[1].T).clip(-8, 8)
    odds = (plain_odds(example) * np.exp(scores)).astype(np.float64)
    sides = [gap_factors(*side) for side in zip(example[:2], outputs, strict=True)]
    free = expectations(odds, sides[0][0], sides[1][0])
    odds[example.right] *= _FAVOUR
    favoured = expectations(odds, sides[0][0], sides[1][0])
    matches, directions = (favoured[0] - free[0]).astype(np.float32), []
    for k, towards in enumerate((matches @ vectors[1], matches.T @ vectors[0])):
        direction, uses = np.zeros_like(outputs[k]), (favoured[k + 1] - free[k + 1]) * sides[k][1]
        direction[:, : net.DIMENSIONS] = towards * _SIGNS
        for factor, output in ((ENTER, net.ENTER), (CROSS, net.CROSS), (LEAVE, net.LEAVE)):
            direction[:, output] = uses[:, factor] + uses[:, factor + 1]
        direction[:, net.SPLIT] = uses[:, SPLIT]
        directions.append(direction)
    return float(free[0][example.right].mean()), directions


def batches(examples: Iterator[Example]) -> Iterator[list[Example]]:
    batch, used = [], 0
    for example in examples:
        size = len(example.rows) + len(example.columns) + 2 * _MARGIN
        if used + size > _BATCH_COLUMNS:
            yield batch
            batch, used = [], 0
        batch.append(example)
        used += size


def run_batch(weights: Weights, batch: list[Example]) -> tuple[float, Callable[[], Weights]]:
    """The mean expected share of the right pairs, and a function that gives the gradient."""
    features = np.zeros((_BATCH_COLUMNS, net.FEATURES), np.float32)
    is_column, places, at = np.zeros((_BATCH_COLUMNS, 1), np.float32), [], 0
    for counts in (side for example in batch for side in example[:2]):
        places.append(own := slice(at, at + len(counts)))
        features[own], is_column[own] = net.features_of(counts, np.arange(len(counts))), 1
        at = own.stop + _MARGIN
    found, pull_back = jax.vjp(lambda x: outputs_of(x, features, is_column), weights)
    outputs, slopes, shares = np.asarray(found), np.zeros(found.shape, np.float32), []
    for example, first, second in zip(batch, places[::2], places[1::2], strict=True):
        share, directions = judge(example, [outputs[first], outputs[second]])
        if all(np.isfinite(own).all() for own in directions):
            slopes[first], slopes[second] = (-x / len(example.right[0]) ** 0.5 for x in directions)
            shares.append(share)
    return float(np.mean(shares)), lambda: pull_back(slopes)[0]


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

    drawn = rng.choice(len(domains.training), 40 * steps, p=domains.chances())
    examples = (domains.example(domains.training[k], rng) for k in drawn)
    for step, batch in zip(range(1, steps + 1), batches(examples), strict=False):
        gradient = run_batch(weights, batch)[1]()
        weights, average, state = improve(weights, average, state, gradient)
        if step % max(steps // 10, 1) == 0 or step == steps:
            yield average


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", type=Path)
    parser.add_argument("weights", type=Path, help="the .npz file to write")
    parser.add_argument("--steps", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    domains, rng, start = Domains(args.pairs), np.random.default_rng(0), time.monotonic()
    sample = domains.held_out[:: len(domains.held_out) // 400 + 1]
    tests = [[*batches(domains.example(x, rng, alone=y) for x in sample)] for y in (True, False)]

    def report(weights: Weights) -> float:
        shares = [np.mean([run_batch(weights, batch)[0] for batch in own]) for own in tests]
        print(f"{time.monotonic() - start:5.0f} s", *(f"{x:.3f}" for x in shares), flush=True)
        return float(shares[1])

    print("expected share of right pairs in held-out folds: alone, and with relatives")
    best, misses = report(jax.tree.map(jnp.zeros_like, initial_weights(rng))), 0
    for weights in train(domains, args.steps, args.seed):
        if (share := report(weights)) > best:
            best, misses = share, 0
            np.savez(args.weights, **{name: np.asarray(x) for name, x in weights.items()})
        elif (misses := misses + 1) == _PATIENCE:
            break


if __name__ == "__main__":
    main()
