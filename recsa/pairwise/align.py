"""The entry points of pairwise alignment."""

from collections.abc import Iterable, Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from recsa.choices import ALGORITHMS, check_choice
from recsa.kernels.layout import ABSENT
from recsa.motifs.motif import Motif
from recsa.pairwise.engine import solve
from recsa.pairwise.operations import count_maxima
from recsa.pairwise.options import Options
from recsa.pairwise.paths import gather_paths
from recsa.pairwise.results import PairAlignment, PairAlignments, PairTable, pairs_with
from recsa.pairwise.single import align_directly
from recsa.scoring import Scoring, check_scorable, default_scoring, integer_scores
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

    The motifs bind in the order given and do not overlap. `scoring` defaults to BLOSUM62 with
    gap costs 11 and 1. `mode` is global, semiglobal (end gaps are free) or local. Every
    `algorithm` gives the same alignment. Raises `UnsatisfiableError` if there is none.

    >>> pair = align_pair("TCA", "ATC", [Motif.from_regex("A")], Scoring.simple(1, 0, 0, 0))
    >>> pair.score, pair.rows, pair.spans
    (1, ('TCA--', '--ATC'), (((2, 3), (0, 1)),))
    """
    records = [Record("sequence a", a), Record("sequence b", b)]
    options = Options(scoring or default_scoring(), mode, algorithm)
    listed = as_motifs(motifs)
    for record in records:
        check_scorable(options.scoring, record)
    direct = align_directly(records, listed, options)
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
    options = Options(scoring or default_scoring(), mode, algorithm, threads)
    return PairAlignments(align_records(as_records(sequences), as_motifs(motifs), options))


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
    records: Sequence[Record],
    motifs: Sequence[Motif],
    options: Options,
    carried: NDArray[np.bool_] | None = None,
    seeds: NDArray[np.bool_] | None = None,
) -> PairTable:
    """Align every sequence with every seed, each pair bound by the motifs that both carry.

    ``carried[sequence, motif]`` and ``seeds[sequence]`` default to true everywhere.
    """
    for record in records:
        check_scorable(options.scoring, record)
    scale = integer_scores(options.scoring).scale
    if seeds is None:
        seeds = np.ones(len(records), bool)
    first, second = pairs_with(seeds)
    if carried is None:
        carried = np.ones((len(records), len(motifs)), bool)
    if len(first) and carried.all():
        return PairTable(records, seeds, *solve(records, motifs, first, second, options), scale)

    points = np.full((len(first), 2 * len(motifs) + 2, 2), ABSENT)
    by_automata = np.zeros(len(first), bool)
    parts = []
    subsets, subset_of = np.unique(carried[first] & carried[second], axis=0, return_inverse=True)
    for number, subset in enumerate(subsets):
        pairs = np.flatnonzero(subset_of.ravel() == number)
        involved, sides = np.unique([first[pairs], second[pairs]], return_inverse=True)
        solution = solve(
            [records[k] for k in involved],
            list(compress(motifs, subset)),
            sides[0],
            sides[1],
            options,
        )
        points[np.ix_(pairs, np.r_[True, subset.repeat(2), True])] = solution.points
        by_automata[pairs] = solution.by_automata
        parts.append((pairs, solution.paths))
    return PairTable(records, seeds, points, by_automata, gather_paths(parts, len(first)), scale)
