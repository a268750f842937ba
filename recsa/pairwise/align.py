"""The entry points of pairwise alignment."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from recsa.choices import ALGORITHMS, check_choice
from recsa.compiled.arrays import ABSENT, Ints
from recsa.motifs.motif import Motif
from recsa.motifs.targets import Target, targets_of
from recsa.pairwise.engine import solve, solve_through
from recsa.pairwise.homopolymers import align_by_runs
from recsa.pairwise.operations import count_maxima
from recsa.pairwise.options import Options
from recsa.pairwise.paths import gather_paths
from recsa.pairwise.results import PairAlignment, PairAlignments, PairTable, all_pairs
from recsa.pairwise.single import align_directly
from recsa.scoring import Scoring, check_scorable, default_scoring, integer_scores, suited_to
from recsa.sequences import Record, as_records


def align_pair(
    a: str,
    b: str,
    motifs: Iterable[Motif] = (),
    scoring: Scoring | None = None,
    mode: str = "global",
    algorithm: str = "auto",
) -> PairAlignment:
    """The best alignment of `a` and `b` in which each motif's matches share a run of columns.

    The motifs bind in the order given and do not overlap. `scoring` defaults to BLOSUM62, or for
    DNA to NUC.4.4, with gap costs 11 and 1. `mode` is global, semiglobal (end gaps are free) or
    local. Every `algorithm` gives the same score. Raises `UnsatisfiableError` if there is none.

    >>> pair = align_pair("TCA", "ATC", [Motif.from_regex("A")], Scoring.simple(1, 0, 0, 0))
    >>> pair.score, pair.rows, pair.spans
    (1, ('TCA--', '--ATC'), (((2, 3), (0, 1)),))
    """
    records = [Record("sequence a", a), Record("sequence b", b)]
    options = Options(scoring or suited_to(records, default_scoring()), mode, algorithm)
    listed = as_motifs(motifs)
    for record in records:
        check_scorable(options.scoring, record)
    direct = align_by_runs(records, listed, options) or align_directly(records, listed, options)
    return direct or align_records(records, listed, options).alignment(0, 1)


def align_all_pairs(
    sequences: Iterable[str],
    motifs: Iterable[Motif] = (),
    scoring: Scoring | None = None,
    threads: int = 1,
    *,
    mode: str = "global",
    algorithm: str = "auto",
) -> PairAlignments:
    """Align every pair as `align_pair` would, many pairs to a SIMD vector.

    >>> pairs = align_all_pairs(["MGKSW", "MAGKTW", "GKSW"], [Motif.from_prosite("G-K-[ST]")])
    >>> pairs[0, 1].rows
    ('M-GKSW', 'MAGKTW')
    """
    records = as_records(sequences)
    options = Options(scoring or suited_to(records, default_scoring()), mode, algorithm, threads)
    return PairAlignments(align_records(records, as_motifs(motifs), options))


def count_operations(
    a: str, b: str, motifs: Iterable[Motif], algorithm: str = "slp", *, prune: bool = True
) -> int:
    """The max operations that `algorithm` spends on the motifs' state tables to align a pair.

    With `prune`, only live states count, as in `align_pair`. Without it, every cell has every
    pair of states, as in the papers. `auto` counts as `slp`.

    >>> motifs = [Motif.from_regex("A[GC]*GA")]
    >>> [count_operations("CACGAG", "CAGCGCGA", motifs, prune=x) for x in (True, False)]
    [200, 8605]
    """
    check_choice("algorithm", algorithm, ALGORITHMS)
    records = [Record("sequence a", a), Record("sequence b", b)]
    return count_maxima(records, as_motifs(motifs), algorithm, prune)


def as_motifs(motifs: Iterable[Motif]) -> list[Motif]:
    """Check the motifs of a Python call."""
    listed = list(motifs)
    if not all(isinstance(motif, Motif) for motif in listed):
        raise TypeError("make each motif with Motif.from_prosite, from_regex or from_nfa")
    return listed


def align_records(
    records: Sequence[Record], motifs: Sequence[Motif], options: Options
) -> PairTable:
    """Align all pairs, each bound by all motifs."""
    everyone = range(len(records))
    constraints = [dict.fromkeys(everyone, target) for target in targets_of(motifs)]
    return align_pairs(records, constraints, *all_pairs(len(records)), options)


def align_pairs(
    records: Sequence[Record],
    constraints: Sequence[Mapping[int, Target]],
    first: Ints,
    second: Ints,
    options: Options,
) -> PairTable:
    """Align the pairs, given in the order of a `PairTable`, under the constraints that both carry.

    A constraint maps each carrier to its target.
    """
    for record in records:
        check_scorable(options.scoring, record)
    scale = integer_scores(options.scoring).scale
    carried = np.zeros((len(records), len(constraints)), bool)
    for number, constraint in enumerate(constraints):
        carried[list(constraint), number] = True
    is_settled = all(target.span for own in constraints for target in own.values())
    if len(first) and is_settled and options.algorithm == "auto" and options.mode != "local":
        points = _settled_points(records, constraints, first, second)
        # A constraint that does not bind a pair repeats the point before it.
        paths = solve_through(
            records, np.maximum.accumulate(points, axis=1), first, second, options
        )
        return PairTable(records, first, second, points, np.zeros(len(first), bool), paths, scale)
    if len(first) and carried.all():
        targets = [[constraint[k] for constraint in constraints] for k in range(len(records))]
        solution = solve(records, targets, first, second, options)
        return PairTable(records, first, second, *solution, scale)

    points = np.full((len(first), 2 * len(constraints) + 2, 2), ABSENT)
    by_automata = np.zeros(len(first), bool)
    parts = []
    for pairs in _alike(carried, first, second):
        subset = carried[first[pairs[0]]] & carried[second[pairs[0]]]
        involved, sides = np.unique([first[pairs], second[pairs]], return_inverse=True)
        targets = [[own[k] for own in compress(constraints, subset)] for k in involved.tolist()]
        solution = solve([records[k] for k in involved], targets, sides[0], sides[1], options)
        points[np.ix_(pairs, np.r_[True, subset.repeat(2), True])] = solution.points
        by_automata[pairs] = solution.by_automata
        parts.append((pairs, solution.paths))
    paths = gather_paths(parts, len(first))
    return PairTable(records, first, second, points, by_automata, paths, scale)


def _settled_points(
    records: Sequence[Record],
    constraints: Sequence[Mapping[int, Target]],
    first: Ints,
    second: Ints,
) -> Ints:
    positions = np.full((len(records), 2 * len(constraints) + 2), ABSENT)
    positions[:, 0], positions[:, -1] = 0, [len(record) for record in records]
    for number, own in enumerate(constraints):
        if own:
            positions[list(own), 2 * number + 1 : 2 * number + 3] = [x.span for x in own.values()]
    points = np.stack([positions[first], positions[second]], axis=2)
    points[(points == ABSENT).any(axis=2)] = ABSENT
    return points


def _alike(carried: NDArray[np.bool_], first: Ints, second: Ints) -> list[Ints]:
    """Group the pairs by the constraints that both sequences carry."""
    if not len(first):
        return []
    packed = np.packbits(carried, axis=1)
    shared = packed[first] & packed[second]
    order = np.lexsort(shared.T)
    return np.split(order, np.flatnonzero(np.diff(shared[order], axis=0).any(axis=1)) + 1)
