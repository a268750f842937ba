import random
import re
from itertools import combinations

import pytest

import generators
import oracle
from recsa import Motif, PatternError, Scoring, UnsatisfiableError, align_family, align_pair
from recsa.core.choices import ALGORITHMS, MODES
from recsa.engine.motifs.motif import parse_motif


def accepts(transitions, state, finals, word, seen=()):
    """Try every run of the automaton."""
    if not word and state in finals:
        return True
    return any(
        accepts(transitions, target, finals, word[1:])
        if letters
        else accepts(transitions, target, finals, word, (*seen, state))
        for source, letters, target in transitions
        if source == state and (word and word[0] in letters if letters else target not in seen)
    )


@pytest.mark.parametrize("mode", MODES)
def test_automata_with_loops_and_empty_transitions_agree_with_brute_force(mode):
    rng, solved = random.Random(mode), 0
    costs = (lambda x, y: 2 if x == y else -1), 2, 0.5
    scoring = Scoring.simple(2, -1, 2, 0.5)
    while solved < 30:
        transitions = [
            (rng.choice("pqrs"), rng.choice(["A", "C", "AC", ""]), rng.choice("pqrs"))
            for _ in range(rng.randint(3, 9))
        ]
        start, finals = transitions[0][0], {rng.choice(transitions)[2] for _ in range(2)}
        a, b = (generators.sequence(rng, "AC", 2, 4) for _ in "ab")
        words = {x[i:j] for x in (a, b) for i, j in combinations(range(len(x) + 1), 2)}
        regex = "|".join(w for w in sorted(words) if accepts(transitions, start, finals, w)) or "W"
        expected = oracle.best_score(a, b, [regex], *costs, mode)
        if expected is None:
            with pytest.raises((UnsatisfiableError, PatternError)):
                align_pair(a, b, [Motif.from_nfa(transitions, start, finals)], scoring, mode)
            continue
        motif = Motif.from_nfa(transitions, start, finals)
        for algorithm in ALGORITHMS:
            pair = align_pair(a, b, [motif], scoring, mode, algorithm)
            assert pair.score == expected, (transitions, finals, a, b)
            oracle.check_pair(pair, a, b, [regex], *costs, mode)
        assert parse_motif(motif.kind, motif.text).text == motif.text
        family = align_family([a, b], [motif], scoring)
        oracle.check_site(family.rows, family.sites[0].columns, family.sites[0].spans, regex=regex)
        solved += 1


def test_all_algorithms_agree_on_a_dense_automaton():
    rng = random.Random(1)
    every = [(p, letter, q) for p in range(12) for letter in "ACG" for q in range(12)]
    motif = Motif.from_nfa([x for x in every if rng.random() < 0.3], 0, [11])
    a, b = (generators.sequence(rng, "ACGT", 40, 40) for _ in "ab")
    assert len({align_pair(a, b, [motif], algorithm=name) for name in ALGORITHMS}) == 1


@pytest.mark.parametrize(
    ("transitions", "finals", "message"),
    [
        ([(0, "A", 1), (1, "A")], [1], "transition 2 is not a source"),
        ([(0, "A-C", 1)], [1], "transition 1: '-' is not a residue"),
        ([(0, "A", 1)], ["1"], "the final state '1' is in no transition"),
        ([(0, "", 1), (2, "A", 1)], [1], "cannot match any residue"),
        (((k, "A", k + 1) for k in range(10**9)), [1], "over 5,000 states"),
        ([(k, x, k + 1) for k in range(4000) for x in ("A", "")], [1], "without empty"),
    ],
)
def test_bad_automata(transitions, finals, message):
    with pytest.raises(PatternError, match=f"^NFA: .*{re.escape(message)}"):
        Motif.from_nfa(transitions, 0, finals)
