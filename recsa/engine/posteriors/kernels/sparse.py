"""Sparse matrices of match probabilities."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.engine.posteriors.kernels.subalignments import FIRST, LETTERS, PRESENT
from recsa.runtime.compiled.arrays import Floats, Ints
from recsa.runtime.compiled.cache import helper, inlined, kernel


class Sparse(NamedTuple):
    """Row i has the entries ``starts[i]`` to ``starts[i + 1]``, in any order."""

    starts: NDArray[np.int32]
    columns: NDArray[np.int32]
    values: Floats


class Term(NamedTuple):
    """A matrix whose columns move `to` others."""

    matrix: Sparse
    to: Ints
    weight: float


class Row(NamedTuple):
    """A row that is being summed up: dense, with a list of the columns that are not 0."""

    sums: Floats
    touched: NDArray[np.uint32]


@helper
def new_row(width: int) -> Row:
    row = Row(np.empty(width, np.float32), np.empty(width + 1, np.uint32))
    for j in range(width):
        row.sums[j] = 0
    return row


@helper
def new_sparse(height: int, capacity: int) -> Sparse:
    matrix = Sparse(
        np.empty(height + 1, np.int32),
        np.empty(capacity + 1, np.int32),
        np.empty(capacity + 1, np.float32),
    )
    for i in range(height + 1):
        matrix.starts[i] = 0
    return matrix


@helper
def diagonal(size: int, value: float) -> Sparse:
    matrix = new_sparse(size, size)
    for i in range(size):
        matrix.starts[i + 1], matrix.columns[i], matrix.values[i] = i + 1, i, value
    return matrix


@inlined
def add_to_row(row: Row, count: int, column: int, value: np.float32) -> int:
    """`count` is the number of touched columns, which is returned anew."""
    at = np.uint32(column)
    row.touched[np.uint64(count)], before = at, row.sums[at]
    row.sums[at] = before + (value + np.float32(1e-9))
    return count + (before == 0)


@inlined
def store_row(row: Row, count: int, cutoff: float, matrix: Sparse, i: int) -> None:
    """Move what is over `cutoff` into row i, and clear the rest."""
    at, least = np.uint64(matrix.starts[i]), np.float32(cutoff)
    for k in range(count):
        column = row.touched[k]
        value, row.sums[column] = row.sums[column], 0
        matrix.columns[at], matrix.values[at] = column, value
        at += np.uint64(value > least)
    matrix.starts[i + 1] = at


@inlined
def entries(matrix: Sparse, i: int) -> range:
    return range(np.uint32(matrix.starts[i]), np.uint32(matrix.starts[i + 1]))


@helper
def spread(matrix: Sparse, rows: Ints, height: int, columns: Ints) -> Sparse:
    """Move the rows and columns apart, to the given ascending places. This uses `matrix` up."""
    starts, done = np.empty(height + 1, np.int32), 0
    for i in range(height + 1):
        starts[i] = matrix.starts[done]
        done += done < len(rows) and rows[done] == i
    for entry in range(starts[height]):
        matrix.columns[entry] = columns[matrix.columns[entry]]
    return Sparse(starts, matrix.columns, matrix.values)


@inlined
def expected_identity(matrix: Sparse, rows: Floats, columns: Floats) -> float:
    """The identical residues that two sides' sequences have aligned, over the shorter length."""
    equal = 0.0
    for i in range(len(rows)):
        for k in entries(matrix, i):
            for letter in range(LETTERS):
                equal += matrix.values[k] * rows[i, letter] * columns[matrix.columns[k], letter]
    row_weight, row_residues = _totals(rows)
    column_weight, column_residues = _totals(columns)
    return equal / min(row_residues * column_weight, column_residues * row_weight)


@inlined
def _totals(counts: Floats) -> tuple[float, float]:
    """The weight of its sequences, and of their residues."""
    sequences = residues = 1e-30
    for j in range(len(counts)):
        sequences += counts[j, FIRST]
        residues += counts[j, PRESENT]
    return sequences, residues


@kernel
def weighted_sum(first: Term, second: Term, width: int, cutoff: float) -> Sparse:
    height, row = len(first.matrix.starts) - 1, new_row(width)
    total = new_sparse(height, first.matrix.starts[height] + second.matrix.starts[height])
    for i in range(height):
        store_row(row, _add_term(row, _add_term(row, 0, first, i), second, i), cutoff, total, i)
    return total


@inlined
def _add_term(row: Row, count: int, term: Term, i: int) -> int:
    for k in entries(term.matrix, i):
        to = term.to[np.uint32(term.matrix.columns[k])]
        count = add_to_row(row, count, to, np.float32(term.weight) * term.matrix.values[k])
    return count


@kernel
def product(
    left: Sparse, weights: Floats, right: Sparse, shape: tuple[int, int], cutoff: float
) -> Sparse:
    """The transpose of `left` times `right`, with a weight for each of their rows."""
    height, width = shape
    ends, capacities = np.empty(height + 1, np.uint32), np.empty(height, np.int64)
    for i in range(height):
        ends[i + 1] = capacities[i] = 0
    for via in range(len(weights)):
        for k in entries(left, via):
            to = np.uint32(left.columns[k])
            ends[to + 1] += 1
            capacities[to] += right.starts[via + 1] - right.starts[via]
    ends[0] = capacity = 0
    for i in range(height):
        ends[i + 1] += ends[i]
        capacity += min(capacities[i], width)
    # Filing the transpose moves each row's start to its end.
    vias, factors = np.empty(ends[height], np.uint32), np.empty(ends[height], np.float32)
    for via in range(len(weights)):
        for k in entries(left, via):
            to = np.uint32(left.columns[k])
            at = ends[to]
            vias[at], factors[at], ends[to] = via, left.values[k] * weights[via], at + 1
    result, row, first = new_sparse(height, capacity), new_row(width), np.uint32(0)
    for i in range(height):
        count = 0
        for at in range(first, ends[i]):
            for k in entries(right, vias[at]):
                count = add_to_row(row, count, right.columns[k], factors[at] * right.values[k])
        store_row(row, count, cutoff, result, i)
        first = ends[i]
    return result
