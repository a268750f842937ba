"""The alignment itself, found in linear space and held as runs of equal columns."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from recsa.core.sequences import GAP, Span
from recsa.runlength.kernels.runs import COUNT, GAP_SCORE, best_end, fill_rows, trace_runs
from recsa.runlength.kernels.strips import Plain
from recsa.runlength.problem import Problem
from recsa.runtime.compiled.arrays import ABSENT, Ints

MAX_STORED_SCORES = 2**22

Column = tuple[str, str, int]


@dataclass(frozen=True)
class RunAlignment:
    score: float
    columns: tuple[Column, ...]
    """A letter of a or "-", a letter of b or "-", and how many such columns follow each other."""
    extent: tuple[Span, Span]
    """The part of each sequence that is aligned: 0-based, half-open."""

    @property
    def rows(self) -> tuple[str, str]:
        """The gapped sequences, written out in full."""
        return "".join(x * n for x, _, n in self.columns), "".join(
            y * n for _, y, n in self.columns
        )


def last_row(runs: Ints, plain: Plain) -> Ints:
    """The global score of the runs against each prefix."""
    rows = np.empty((2, len(plain.gaps)), np.int64)
    fill_rows(runs, plain, rows)
    return rows[len(runs) % 2] + plain.gaps


def local_end(problem: Problem) -> tuple[int, int, int]:
    """Without runs, one of no letters stands in: gaps alone can score if they are rewarded."""
    return best_end(
        problem.runs if len(problem.runs) else np.zeros((1, 3), np.int64), problem.plain(), True
    )


def align_problem(problem: Problem, local: bool) -> RunAlignment:
    runs, first, start, stop = problem.runs, 0, 0, len(problem.expanded)
    if local:
        _, last, stop = local_end(problem)
        runs = runs[: last + 1].copy()
        runs[-1:, GAP_SCORE] = runs[-1:, GAP_SCORE].clip(0)
        backward = runs[::-1].copy() if len(runs) else np.zeros((1, 3), np.int64)
        _, before_last, width = best_end(backward, problem.plain(0, stop, -1), False)
        first, start = last - before_last, stop - width
        runs = runs[first:]
        runs[:1, GAP_SCORE] = runs[:1, GAP_SCORE].clip(0)
    score, partners = _partners(problem, runs, start, stop)
    unpaired = runs[:, COUNT] - np.bincount(partners[partners != ABSENT], minlength=len(runs))
    offset = int(problem.runs[:first, COUNT].sum())
    if local and len(runs):
        # What the two outer runs leave unpaired lies outside, unless its gaps are rewarded.
        offset += int(unpaired[0]) * (runs[0, GAP_SCORE] == 0)
        unpaired[[0, -1]] *= runs[[0, -1], GAP_SCORE] != 0
    extent = (int(offset), int(offset + unpaired.sum() + (partners != ABSENT).sum())), (start, stop)
    letters = problem.kept.letters[first:].tobytes().decode()
    listed = _columns(
        letters, unpaired.tolist(), problem.expanded[start:stop].tobytes().decode(), partners
    )
    order = -1 if problem.swapped else 1
    alike = groupby((x for x in listed if x[2]), key=lambda column: column[:2][::order])
    columns = tuple((pair[0], pair[1], sum(x[2] for x in same)) for pair, same in alike)
    return RunAlignment(problem.unscaled(score), columns, (extent[::order][0], extent[::order][1]))


def _partners(problem: Problem, runs: Ints, start: int, stop: int) -> tuple[int, Ints]:
    """The best score, and each plain letter's run. Large tables are halved as by Hirschberg."""
    plain = problem.plain(start, stop)
    if len(runs) < 2 or len(runs) * len(plain.gaps) <= MAX_STORED_SCORES:
        rows = np.empty((len(runs) + 1, len(plain.gaps)), np.int64)
        partners = np.empty(stop - start, np.int64)
        fill_rows(runs, plain, rows)
        trace_runs(runs, plain, rows, partners)
        return int(rows[-1, -1] + plain.gaps[-1]), partners
    half = len(runs) // 2
    ahead = last_row(runs[half:][::-1].copy(), problem.plain(start, stop, -1))
    totals = last_row(runs[:half], plain) + ahead[::-1]
    middle = start + int(totals.argmax())
    _, upper = _partners(problem, runs[:half], start, middle)
    _, lower = _partners(problem, runs[half:], middle, stop)
    return int(totals.max()), np.concatenate([upper, lower + half * (lower != ABSENT)])


def _columns(letters: str, unpaired: list[int], plain: str, partners: Ints) -> Iterator[Column]:
    """A run's unpaired letters follow its paired ones."""
    done = 0
    for letter, partner in zip(plain, partners.tolist(), strict=True):
        yield from ((letters[r], GAP, unpaired[r]) for r in range(done, partner))
        done = max(done, partner)
        yield GAP if partner == ABSENT else letters[partner], letter, 1
    yield from ((letters[r], GAP, unpaired[r]) for r in range(done, len(unpaired)))
