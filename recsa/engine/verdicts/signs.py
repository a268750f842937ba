"""What tells, for each member and site, whether the alignment can be believed there."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from recsa.core.rows import as_matrix, rows_at_once
from recsa.core.sequences import GAP
from recsa.engine.verdicts.constants import BESIDE, BITS_RANGE, MOST_PARTNERS, REACH
from recsa.engine.verdicts.replay import Replay
from recsa.runtime.compiled.arrays import ABSENT, Codes, Flags, Floats, Ints
from recsa.runtime.parallel import Workers

_JOIN, _DIRECT = range(2)
"""A member's whole side of the join, and its group alone, are compared with the owners' side."""
_AT_HOME = 0
"""The number of no comparison: for a member in an owner's group, its own confidence counts."""


class Question(NamedTuple):
    column: int
    expected: str
    owners: Sequence[int]
    """The rows in which the site is known. There is at least one."""
    relatives: Collection[int] = ()
    """Those that a constraint binds with an owner there."""


class Signs(NamedTuple):
    """Each is (members, sites). Those of both comparisons are summed over the two."""

    fit: Floats
    """In tens of bits, by how much its group fits the owners' side better than backwards."""
    usual_fit: Floats
    """That of the median member. In a close family, a poor fit says more."""
    paired: Floats
    """The log-odds that its residue in the column pairs with the site. Of both comparisons."""
    confidence: Floats
    """The log-odds of its residue's confidence in the alignment."""
    around: Floats
    """The mean posterior of its residues within `REACH`. Of both comparisons."""
    elsewhere: Floats
    """The logarithm of the chance that an expected residue in another column pairs with the site.
    Of both comparisons."""
    loose: Floats
    """The logarithm of the doubt in the surest residue between the column and the nearest expected
    one, or the end of the `REACH`. Without such an anchor, a shift could bring that to the site."""
    beside: Floats
    """1, if an expected residue is `BESIDE` the column, and the owner has another there."""
    share: Floats
    """Of the others, those that have an expected residue in the column."""


class Seen(NamedTuple):
    """What some members have at the sites."""

    members: slice
    letters: Codes
    is_expected: Flags
    is_inside: Flags
    """Whether the row has residues on both sides of the column."""
    signs: Signs


class Examiner:
    """It holds what the comparisons of a replay say about the sites."""

    def __init__(
        self,
        rows: Sequence[str],
        confidence: Sequence[Floats],
        replay: Replay,
        questions: Sequence[Question],
        workers: Workers,
    ) -> None:
        self._rows, self._confidence, self._group_of = rows, confidence, replay.group_of
        self._columns = np.array([x.column for x in questions], np.int64)
        self._expects = np.array([[chr(k) in x.expected for k in range(128)] for x in questions])
        self._owners_rows = as_matrix([rows[x.owners[0]] + GAP for x in questions])
        self._compare(replay, questions, workers)

        has_it = np.array([[row[x.column] in x.expected for x in questions] for row in rows])
        weights = replay.weights[:, None]
        others = (weights * has_it).sum(axis=0) - weights * has_it
        self._shares = (others / np.maximum(weights.sum() - weights, 1e-9)).astype(np.float32)
        fits = self._fits[self._numbers[_DIRECT][replay.group_of]]
        judged = (np.delete(fits[:, n], x.owners) for n, x in enumerate(questions))
        self._usual_fits = np.array([np.median(x) if len(x) else 0 for x in judged])

    def _compare(self, replay: Replay, questions: Sequence[Question], workers: Workers) -> None:
        numbers: dict[tuple[int, int] | None, int] = {None: _AT_HOME}
        self._numbers = np.zeros((2, len(replay.tree) + 1, len(questions)), np.int64)
        """By kind, group and site, that of the comparison."""
        for n, question in enumerate(questions):
            for group, join in enumerate(replay.meetings(question.owners)):
                for kind, nodes in ((_JOIN, join), (_DIRECT, join and (group, join[1]))):
                    self._numbers[kind, group, n] = numbers.setdefault(nodes, len(numbers))

        # By comparison: the posterior of each column as it stands; and for each site, the other
        # columns that it may pair with, and their posteriors.
        self._fits = np.full(len(numbers), BITS_RANGE[1] / 10)
        self._as_aligned = np.zeros((len(numbers), len(self._rows[0]) + 1), np.float32)
        self._partners = np.zeros((len(numbers), len(questions), MOST_PARTNERS), np.int64)
        self._of_partners = np.zeros(self._partners.shape, np.float32)
        for k, found in enumerate(workers.map(replay.compare, list(filter(None, numbers))), 1):
            self._fits[k] = np.clip(found.bits, *BITS_RANGE) / 10
            stays = found.ours == found.theirs
            self._as_aligned[k, found.ours[stays]] = found.values[stays]
            moves = np.flatnonzero(~stays & np.isin(found.theirs, self._columns))
            moves = moves[np.argsort(-found.values[moves], kind="stable")]
            for n in np.flatnonzero(np.isin(self._columns, found.theirs[moves])).tolist():
                best = moves[found.theirs[moves] == self._columns[n]][:MOST_PARTNERS]
                self._partners[k, n, : len(best)] = found.ours[best]
                self._of_partners[k, n, : len(best)] = found.values[best]

    def __iter__(self) -> Iterator[Seen]:
        step = rows_at_once(len(self._rows[0]) + 2 * REACH * len(self._columns))
        return (self._look(slice(k, k + step)) for k in range(0, len(self._rows), step))

    def _look(self, members: slice) -> Seen:
        matrix, at = as_matrix(self._rows[members]), self._columns
        is_filled, sites = matrix != ord(GAP), np.arange(len(at))
        # The members' residues in a row, with a last one that stands for none.
        text, columns = np.r_[matrix[is_filled], 0], np.r_[is_filled.nonzero()[1], ABSENT]
        confidence = np.concatenate([*self._confidence[members], [0]])
        here, near = _places(is_filled, at)
        is_like = self._expects[sites[:, None, None], text[near]]

        paired, around, elsewhere = np.zeros((3, *here.shape))
        for kind in (_DIRECT, _JOIN):
            number = self._numbers[kind][self._group_of[members]]
            is_home, wide = number == _AT_HOME, number[..., None, None]
            paired += _log_odds(
                np.where(is_home, confidence[here], self._as_aligned[number, columns[here]])
            )
            sure = np.where(
                wide == _AT_HOME, confidence[near], self._as_aligned[wide, columns[near]]
            )
            around += sure.sum(axis=(2, 3)) / np.maximum((near != ABSENT).sum(axis=(2, 3)), 1)
            there = matrix[np.arange(len(matrix))[:, None, None], self._partners[number, sites]]
            rivals = self._of_partners[number, sites] * self._expects[sites[:, None], there]
            elsewhere += _logarithm(rivals.sum(axis=2))

        may_be_it = is_like.copy()
        may_be_it[..., -1] = near[..., -1] != ABSENT
        doubt = 1 - np.maximum.accumulate(sure, axis=3)
        is_new = self._owners_rows[sites[:, None, None], columns[near]] != text[near]
        signs = Signs(
            fit=self._fits[self._numbers[_DIRECT][self._group_of[members]]],
            usual_fit=np.broadcast_to(self._usual_fits, here.shape),
            paired=paired,
            confidence=_log_odds(confidence[here]),
            around=around,
            elsewhere=elsewhere,
            loose=_logarithm((doubt * may_be_it).max(axis=(2, 3))),
            beside=(is_like & is_new)[..., :BESIDE].any(axis=(2, 3)).astype(np.float32),
            share=self._shares[members],
        )
        is_inside = (near[..., 0] != ABSENT).all(axis=2)
        return Seen(members, matrix[:, at], self._expects[sites, matrix[:, at]], is_inside, signs)


def _places(is_filled: Flags, columns: Ints) -> tuple[Ints, Ints]:
    """Among all the rows' residues, those in the `columns`: (rows, columns). And those to their
    left and right, outwards: (rows, columns, 2, `REACH`). `ABSENT` where a row has none.
    """
    counts = is_filled.cumsum(axis=1)
    lengths, up_to, has_one = counts[:, -1], counts[:, columns], is_filled[:, columns]
    starts, steps = lengths.cumsum() - lengths, np.arange(1, REACH + 1)
    near = np.stack([(up_to - has_one)[..., None] - steps, (up_to - 1)[..., None] + steps], axis=2)
    exists = (near >= 0) & (near < lengths[:, None, None, None])
    here = np.where(has_one, starts[:, None] + up_to - 1, ABSENT)
    return here, np.where(exists, starts[:, None, None, None] + near, ABSENT)


def _logarithm(chances: Floats) -> Floats:
    """Posteriors under a hundredth are not kept, so that much is always possible."""
    return np.log(chances.clip(0, 1) + 0.01)


def _log_odds(chances: Floats) -> Floats:
    return _logarithm(chances) - _logarithm(1 - chances)
