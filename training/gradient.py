"""How good the network's outputs are for one example, and how they would be better."""

from functools import cache

import numpy as np

from examples import Example
from paths import CROSS, ENTER, FACTORS, FINISH, LEAVE, SPLIT, START, Table, expectations
from recsa.compiled.arrays import Floats
from recsa.multiple.kernels import hmm as recsa_hmm
from recsa.multiple.kernels import network as net
from recsa.multiple.kernels.counts import LETTERS, ONWARD, PRESENT
from recsa.multiple.kernels.hmm import FORWARD, Hmm, Side, prepare
from recsa.multiple.kernels.odds import DAMPING, SHARPENING
from recsa.multiple.learned import NO_CONTEXT
from recsa.multiple.model import PLAIN, Model
from recsa.scoring import default_scoring
from recsa.sequences import AMINO_ACIDS, Record

_FAVOUR = 12.0
"""The gradient leads from all paths to those in which each right pair weighs this much more."""
_SIGNS = np.where(np.arange(net.DIMENSIONS) < net.AGREEING, 1, -1).astype(np.float32)


def judge(example: Example, outputs: list[Floats]) -> tuple[float, list[Floats]]:
    """The expected share of the right pairs, and the direction that improves each side's output."""
    sides = [prepare(counts, _plain_hmm(), NO_CONTEXT, False) for counts in example[:2]]
    vectors = [own[:, : net.DIMENSIONS] for own in outputs]
    scores = ((vectors[0] * _SIGNS) @ vectors[1].T).clip(-8, 8)
    odds = (_plain_odds(*sides) * np.exp(scores)).astype(np.float64)
    factors, slopes = zip(*map(_gap_factors, example[:2], sides, outputs), strict=True)
    free = expectations(odds, *factors)
    odds[example.right] *= _FAVOUR
    favoured = expectations(odds, *factors)
    matches, directions = (favoured[0] - free[0]).astype(np.float32), []
    for k, towards in enumerate((matches @ vectors[1], matches.T @ vectors[0])):
        direction, uses = np.zeros_like(outputs[k]), (favoured[k + 1] - free[k + 1]) * slopes[k]
        direction[:, : net.DIMENSIONS] = towards * _SIGNS
        for factor, output in ((ENTER, net.ENTER), (CROSS, net.CROSS), (LEAVE, net.LEAVE)):
            direction[:, output] = uses[:, factor] + uses[:, factor + 1]
        direction[:, net.SPLIT] = uses[:, SPLIT]
        directions.append(direction)
    return float(free[0][example.right].mean()), directions


@cache
def _plain_hmm() -> Hmm:
    return Model(default_scoring(), [Record("", AMINO_ACIDS)], 0).hmm(PLAIN.level, np.float32)


def _plain_odds(rows: Side, columns: Side) -> Floats:
    diversity = rows.diversity + columns.diversity
    odds, bend = rows.shares @ _plain_hmm().odds @ columns.shares.T, SHARPENING * diversity
    odds *= np.outer(rows.priors, columns.priors)
    return odds * (1 - bend + bend * odds) / (1 + DAMPING * diversity)


def _gap_factors(counts: Floats, side: Side, outputs: Floats) -> tuple[Table, Table]:
    """As `recsa.multiple.kernels.hmm` has them; and how the logarithm of each changes with the
    output behind it.
    """
    hmm, present, width = _plain_hmm(), counts[:, PRESENT], len(counts)
    filled = side.shares[:, :LETTERS].sum(axis=1)
    entering = (1 - np.r_[0, (present - counts[:, ONWARD])[:-1]] * filled / present).clip(min=0)
    leaving = (1 - np.r_[present[1:] - counts[:-1, ONWARD], 0] * filled / present).clip(min=0)
    stiff = np.convolve(counts[:, :LETTERS] @ hmm.stiffness / present, np.ones(4))
    costs, slopes = np.zeros((width, FACTORS)), np.zeros((width, FACTORS))
    for k, share in enumerate((1, net.LONG_SHARE)):
        for factor, output, plain, weight, own in (
            (ENTER, net.ENTER, hmm.gap_open[k] / 2 + stiff[1:-2], entering, 1),
            (CROSS, net.CROSS, hmm.gap_extend[k], filled, share),
            (LEAVE, net.LEAVE, hmm.gap_open[k] / 2 + stiff[2:-1], leaving, 1),
        ):
            costs[:, factor + k] = (plain + own * outputs[:, output]) * weight
            slopes[:, factor + k] = -own * weight
    costs[:, SPLIT], slopes[:, SPLIT] = outputs[:, net.SPLIT], -1
    factors = np.exp(-costs)
    steps = side.steps[FORWARD]
    factors[:, SPLIT] *= steps[:, recsa_hmm.BESIDE]
    factors[:, [START, FINISH]] = steps[:, [recsa_hmm.START, recsa_hmm.FINISH]]
    return factors, slopes
