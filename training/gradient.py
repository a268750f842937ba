"""How good the network's outputs are for one example, and how they would be better."""

from functools import cache

import numpy as np

from examples import Example
from paths import CROSS, ENTER, FACTORS, FINISH, LEAVE, SPLIT, START, Table, expectations
from recsa.core.scoring import default_scoring
from recsa.core.sequences import AMINO_ACIDS, Record
from recsa.engine.posteriors.constants import DAMPING, SHARPENING, STRONGEST_SIGNAL
from recsa.engine.posteriors.kernels import network as net
from recsa.engine.posteriors.kernels import sides as recsa_sides
from recsa.engine.posteriors.kernels.language import HEAD_DIMENSIONS, HEAD_OPPOSED, HEAD_OUTPUTS
from recsa.engine.posteriors.kernels.sides import SIGNAL_SHARE, SYMBOLS, Hmm, Side, prepare
from recsa.engine.posteriors.kernels.subalignments import LETTERS, ONWARD, PRESENT
from recsa.engine.posteriors.model import NO_NETWORK, model_for
from recsa.runtime.compiled.arrays import Floats
from recsa.runtime.compiled.floats import LANES

_SIGNS = np.repeat(
    np.array([1, -1, 0, -1, 1, 0], np.float32),
    [
        *(net.AGREEING, net.DIMENSIONS - net.AGREEING, net.OUTPUTS - net.DIMENSIONS),
        *(HEAD_OPPOSED, HEAD_DIMENSIONS - HEAD_OPPOSED, HEAD_OUTPUTS - HEAD_DIMENSIONS),
    ],
)
"""How each output counts in the product of two vectors: the network's, and then a head's."""


def judge(example: Example, outputs: list[Floats], favour: float) -> tuple[float, list[Floats]]:
    """The expected share of the right pairs, and the direction that improves each side's output.

    That leads from all paths to those in which each right pair weighs `favour` times as much, and
    each match of a foreign column as much less.
    """
    sides = [prepare(counts, _plain_hmm(), NO_NETWORK) for counts in example[:2]]
    signs = _SIGNS[: outputs[0].shape[1]]
    scores = ((outputs[0] * signs) @ outputs[1].T).clip(-8, 8)
    odds = (_plain_odds(*sides, len(signs) > net.OUTPUTS) * np.exp(scores)).astype(np.float64)
    factors, slopes = zip(*map(_gap_factors, example[:2], sides, outputs), strict=True)
    free = expectations(odds, *factors)
    odds[example.right] *= favour
    odds[example.foreign[0]] /= favour
    odds[:, example.foreign[1]] /= favour
    favoured = expectations(odds, *factors)
    matches, directions = (favoured[0] - free[0]).astype(np.float32), []
    for k, towards in enumerate((matches @ outputs[1], matches.T @ outputs[0])):
        direction, uses = towards * signs, (favoured[k + 1] - free[k + 1]) * slopes[k]
        for factor, output in ((ENTER, net.ENTER), (CROSS, net.CROSS), (LEAVE, net.LEAVE)):
            direction[:, output] = uses[:, factor] + uses[:, factor + 1]
        direction[:, net.SPLIT] = uses[:, SPLIT]
        directions.append(direction)
    return float(free[0][example.right].mean()), directions


@cache
def _plain_hmm() -> Hmm:
    return model_for(default_scoring(), [Record("", AMINO_ACIDS)]).distant


def _plain_odds(rows: Side, columns: Side, has_vectors: bool) -> Floats:
    diversity = rows.diversity + columns.diversity
    a, b = (side.traits[: side.width, :SYMBOLS] for side in (rows, columns))
    odds, bend = a @ _plain_hmm().odds[:, :SYMBOLS] @ b.T, SHARPENING * diversity
    odds *= (1 - bend + bend * odds) / (1 + DAMPING * diversity)
    signals = np.outer(*(side.traits[: side.width, SIGNAL_SHARE] for side in (rows, columns)))
    factor = 1 + signals.clip(max=1) * (odds.clip(1, STRONGEST_SIGNAL) - 1)
    return odds * factor ** (2 if has_vectors else 1)


def _gap_factors(counts: Floats, side: Side, outputs: Floats) -> tuple[Table, Table]:
    """As `posteriors/kernels/sides.py` has them; and how the logarithm of each changes with the
    output behind it.
    """
    hmm, present, width = _plain_hmm(), counts[:, PRESENT], len(counts)
    filled = side.traits[:width, :LETTERS].sum(axis=1) / side.traits[:width, :SYMBOLS].sum(axis=1)
    entering = (1 - np.r_[0, (present - counts[:, ONWARD])[:-1]] * filled / present).clip(min=0)
    leaving = (1 - np.r_[present[1:] - counts[:-1, ONWARD], 0] * filled / present).clip(min=0)
    stiff = np.convolve(counts[:, :LETTERS] @ hmm.stiffness[0, :LETTERS] / present, np.ones(4))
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
    forward, backward = np.split(side.steps, 2)
    factors[:, SPLIT] *= forward[:, recsa_sides.BESIDE :][:, :LANES].ravel()[:width]
    factors[:, START] = forward[:, recsa_sides.START :][:, :LANES].ravel()[:width]
    factors[:, FINISH] = backward[:, recsa_sides.START :][:, LANES - 1 :: -1].ravel()[:width]
    return factors, slopes
