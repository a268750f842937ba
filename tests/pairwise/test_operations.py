import random
from itertools import product

import pytest

import generators
from recsa import Motif, count_operations
from recsa.core.choices import ALGORITHMS


def dense_problem(size, density, seed):
    """An automaton that never returns to its start, so that recsa's has the same states."""
    rng = random.Random(seed)
    every = product(range(size), "AC", range(1, size))
    transitions = [x for x in every if x[2] == x[0] + 1 or rng.random() < density]
    a, b = (generators.sequence(rng, "AC", 5, 7) for _ in "ab")
    return a, b, transitions


def live_states(sequence, transitions, final):
    forward = [{0}]
    for letter in sequence:
        forward.append({0} | {q for p, x, q in transitions if x == letter and p in forward[-1]})
    backward = [{final}]
    for letter in reversed(sequence):
        backward.append(
            {final} | {p for p, x, q in transitions if x == letter and q in backward[-1]}
        )
    return [x & y for x, y in zip(forward, reversed(backward), strict=True)]


def count_cell_by_cell(a, b, transitions, states_a, states_b, product_automaton):
    def maxima(candidates):
        return max(len(candidates) - 1, 0)

    def sources(sequence, states, at, q):
        edges = transitions if at else []
        return [p for p, x, r in edges if (x, r) == (sequence[at - 1], q) and p in states[at - 1]]

    total = 0
    for i, j in product(range(len(a) + 1), range(len(b) + 1)):
        rows = [sources(a, states_a, i, q) for q in states_a[i]]
        columns = [sources(b, states_b, j, p) for p in states_b[j]]
        for row, column in product(rows, columns):
            total += 5 + maxima(row) + maxima(column)
            if product_automaton:
                total += maxima([*product(row, column)])
        if not product_automaton and any(rows) and any(columns):
            total += len(states_b[j - 1]) * sum(map(maxima, rows))
            total += len(rows) * sum(map(maxima, columns))
    return total


@pytest.mark.parametrize("algorithm", ["arslan", "chung"])
@pytest.mark.parametrize("prune", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_counts_equal_those_of_the_published_loops(algorithm, prune, seed):
    a, b, transitions = dense_problem(5, 0.4, seed)
    states = (
        live_states(x, transitions, 4) if prune else [range(5)] * (len(x) + 1) for x in (a, b)
    )
    expected = count_cell_by_cell(a, b, transitions, *states, algorithm == "arslan")
    motifs = [Motif.from_nfa(transitions, 0, [4])]
    assert count_operations(a, b, motifs, algorithm, prune=prune) == expected


def test_each_published_improvement_saves_operations_on_a_dense_automaton():
    a, b, transitions = dense_problem(40, 0.7, 0)
    motifs = [Motif.from_nfa(transitions, 0, [39])]
    counts = {name: count_operations(a, b, motifs, name, prune=False) for name in ALGORITHMS}
    assert counts["arslan"] > counts["chung"] > max(counts[x] for x in ALGORITHMS[:3])
    assert counts["chung"] > counts["chung-sorted"]
    assert all(count_operations(a, b, motifs, name) < counts[name] for name in ALGORITHMS)
