import math
import random

import numpy as np
import pytest

from recsa.engine.maxima.four_russians import four_russians, with_piece_size
from recsa.engine.maxima.program import unshared
from recsa.engine.maxima.steiner import steiner_tree
from recsa.engine.maxima.tables import ALGORITHMS

DEAD = -1000


def random_subsets(rng, size, density):
    return tuple(sum((rng.random() < density) << k for k in range(size)) for _ in range(size))


def members(subset):
    return [k for k in range(subset.bit_length()) if subset >> k & 1]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("width", [1, 2, 7, 66])
def test_tables_get_their_subset_maxima(algorithm, width):
    rng = random.Random(width)
    steps = [random_subsets(rng, width, density) for density in (0, 0.1, 0.5, 1)]
    tables = np.random.default_rng(width).integers(-99, 99, (width, 6, width), np.int16)
    a, b = np.array([[0, 1, 2, 3, 2, 1], [2, 1, 3, 0, 2, 2]])
    expected = np.empty_like(tables)
    for q, cell, p in np.ndindex(tables.shape):
        sources = tables[members(steps[a[cell]][q]), cell][:, members(steps[b[cell]][p])]
        expected[q, cell, p] = sources.max(initial=DEAD)
    assert (ALGORITHMS[algorithm](steps, width, DEAD).both(tables, a, b) == expected).all()


@pytest.mark.parametrize("size", [8, 20, 64])
@pytest.mark.parametrize("density", [0.1, 0.5, 0.9])
def test_programs_are_trimmed_and_within_the_published_bounds(size, density):
    subsets = random_subsets(random.Random(size), size, density)
    plain, slp, tree = (build(subsets) for build in (unshared, four_russians, steiner_tree))
    assert len(plain.lines) == sum(max(subset.bit_count() - 1, 0) for subset in subsets)
    assert size + len(slp.lines) <= 2 * size**2 / math.log2(size)
    for program in (slp, tree):
        assert len(program.lines) <= len(plain.lines)
    assert all(right < tree.inputs for _, right in tree.lines)  # An edge adds one element.
    used = {*slp.outputs, *(operand for line in slp.lines for operand in line)}
    assert used >= set(range(slp.inputs, slp.inputs + len(slp.lines)))


@pytest.mark.parametrize("size", [16, 32])
def test_a_hadamard_code_needs_a_quadratic_tree_but_a_shorter_program(size):
    """Theorem 2 of the 2011 paper bounds every tree from below."""
    code = tuple(
        sum(((row & k).bit_count() % 2 == 0) << k for k in range(size)) for row in range(size)
    )
    tree, slp = steiner_tree(code), four_russians(code)
    assert size * (size / 4 - 1) <= len(tree.lines) + size <= sum(map(int.bit_count, code)) + size
    assert len(slp.lines) < len(tree.lines)


def test_the_block_size_gives_the_shortest_program():
    subsets = random_subsets(random.Random(0), 48, 0.6)
    lengths = [len(with_piece_size(subsets, size).lines) for size in range(1, 13)]
    assert len(four_russians(subsets).lines) == min(lengths) < max(lengths)
