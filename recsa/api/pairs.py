"""Exact alignments of pairs."""

from collections.abc import Iterable
from typing import Any

from recsa.api.messages import as_python_warnings
from recsa.core.choices import ALGORITHMS, check_choice
from recsa.core.scoring import Scoring, check_scorable, default_scoring, suited_to
from recsa.core.sequences import Record
from recsa.engine.motifs.motif import Motif
from recsa.engine.pairwise.align import align_records
from recsa.engine.pairwise.homopolymers import align_by_runs
from recsa.engine.pairwise.operations import count_maxima
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.results import PairAlignment, PairAlignments
from recsa.engine.pairwise.single import align_directly
from recsa.io.sequences.objects import letters_of
from recsa.io.sequences.reading import read_sequences
from recsa.options import Input


def align_pair(
    a: Any,
    b: Any,
    motifs: Iterable[Motif] = (),
    scoring: Scoring | None = None,
    mode: str = "global",
    algorithm: str = "auto",
) -> PairAlignment:
    """The best alignment of `a` and `b` in which each motif's matches share a run of columns.

    Each is a string, a Seq or a SeqRecord.

    The motifs bind in the order given and do not overlap. `scoring` defaults to BLOSUM62, or for
    DNA to NUC.4.4, with gap costs 11 and 1. `mode` is global, semiglobal (end gaps are free) or
    local. Every `algorithm` gives the same score. Raises `UnsatisfiableError` if there is none.

    >>> pair = align_pair("TCA", "ATC", [Motif.from_regex("A")], Scoring.simple(1, 0, 0, 0))
    >>> pair.score, pair.rows, pair.spans
    (1, ('TCA--', '--ATC'), (((2, 3), (0, 1)),))
    """
    records = _pair(a, b)
    options = Options(scoring or suited_to(records, default_scoring()), mode, algorithm)
    listed = as_motifs(motifs)
    check_scorable(options.scoring, records)
    direct = align_by_runs(records, listed, options) or align_directly(records, listed, options)
    return direct or align_records(records, listed, options).alignment(0, 1)


def align_all_pairs(
    sequences: Input,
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
    with as_python_warnings():
        records = read_sequences(sequences)
    options = Options(scoring or suited_to(records, default_scoring()), mode, algorithm, threads)
    return PairAlignments(align_records(records, as_motifs(motifs), options))


def count_operations(
    a: Any, b: Any, motifs: Iterable[Motif], algorithm: str = "slp", *, prune: bool = True
) -> int:
    """The max operations that `algorithm` spends on the motifs' state tables to align a pair.

    With `prune`, only live states count, as in `align_pair`. Without it, every cell has every
    pair of states, as in the papers. `auto` counts as `slp`.

    >>> motifs = [Motif.from_regex("A[GC]*GA")]
    >>> [count_operations("CACGAG", "CAGCGCGA", motifs, prune=x) for x in (True, False)]
    [200, 8605]
    """
    check_choice("algorithm", algorithm, ALGORITHMS)
    records = _pair(a, b)
    return count_maxima(records, as_motifs(motifs), algorithm, prune)


def as_motifs(motifs: Iterable[Motif]) -> list[Motif]:
    """Check the motifs of a Python call."""
    listed = list(motifs)
    if not all(isinstance(motif, Motif) for motif in listed):
        raise TypeError("make each motif with Motif.from_prosite, from_regex or from_nfa")
    return listed


def _pair(a: Any, b: Any) -> list[Record]:
    return [Record(name, letters_of(x, name)) for name, x in (("sequence a", a), ("sequence b", b))]
