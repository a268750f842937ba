import random

import numpy as np
import pytest

import generators
from recsa.core.sequences import as_records
from recsa.engine.trees import spanning, subsequences
from recsa.engine.trees.kernels.spanning import spanning_tree
from recsa.engine.trees.spanning import spanning_guide_tree
from recsa.engine.trees.subsequences import Subsequences
from recsa.runtime.parallel import Workers


def test_common_subsequences_equal_those_of_the_plain_recurrence():
    def common(a, b):
        row = [0] * (len(b) + 1)
        for x in a:
            above = row.copy()
            for j, y in enumerate(b):
                row[j + 1] = above[j] + 1 if x == y else max(above[j + 1], row[j])
        return row[-1]

    rng = random.Random(4)
    sizes = [0, 1, 30, 31, 32, 62, 63, 200, *(rng.randint(1, 140) for _ in range(13))]
    sequences = [generators.sequence(rng, "ACDW", n, n) for n in sizes]
    lengths = np.array([[common(a, b) for b in sequences] for a in sequences])
    expected = np.sqrt(
        lengths.diagonal()[:, None] + lengths.diagonal() - 2 * lengths
    ) / lengths.clip(1)
    measure = Subsequences(as_records(sequences), Workers(1))
    everyone = np.arange(len(sizes))
    assert measure.among(everyone) == pytest.approx(expected)
    assert measure.to(everyone[::-1].copy()) == pytest.approx(expected[:, ::-1])
    assert measure.to(np.array([7, 2, 5])) == pytest.approx(expected[:, [7, 2, 5]])


def test_the_nearest_are_the_least_of_the_table_and_of_equals_the_first(monkeypatch):
    monkeypatch.setattr(subsequences, "_CELLS_A_CALL", 1e7)
    rng = random.Random(1)
    records = as_records(generators.sequence(rng, "ACD", 5, 40) for _ in range(300))
    measure, centres = Subsequences(records, Workers(1)), np.arange(0, 300, 2)
    table = measure.to(centres)
    for found, own, count in zip(
        measure.nearest_of_all(centres, (3, 16)), (table, table.T), (3, 16), strict=True
    ):
        assert (found.places == np.argsort(own, axis=1, kind="stable")[:, :count]).all()
        assert (found.distances == np.sort(own, axis=1)[:, :count]).all()


def test_the_spanning_tree_of_points_on_a_line_joins_neighbours():
    places = np.random.default_rng(5).permutation(30).astype(np.float32)
    parents = spanning_tree(abs(places[:, None] - places))
    assert set(abs(places - places[parents])[1:]) == {1}


def test_the_tree_of_a_large_family_is_nearly_a_minimum_spanning_tree(monkeypatch):
    rng = random.Random(2)
    sequences = [generators.sequence(rng, generators.AMINO_ACIDS, 80, 80)]
    while len(sequences) < 1000:
        sequences.append(generators.mutated(rng, rng.choice(sequences), rng.choice([0.05, 0.5])))
    records = as_records(sequences)
    distances = Subsequences(records, Workers(1)).among(np.arange(1000))
    nearest, outside, least = distances[0], set(range(1, 1000)), 0
    while outside:
        outside.remove(k := min(outside, key=nearest.__getitem__))
        least, nearest = least + nearest[k], np.minimum(nearest, distances[k])
    with Workers(2) as workers:
        tree = spanning_guide_tree(records, 5, workers)
    assert tree == spanning_guide_tree(records, 5, Workers(1))
    monkeypatch.setattr(spanning, "PROBING_ROUNDS", 0)
    excess, unprobed = (
        2 * sum(join.height for join in own) / least - 1
        for own in (tree, spanning_guide_tree(records, 5, Workers(1)))
    )
    assert -1e-5 < excess < min(unprobed / 2, 0.01)
