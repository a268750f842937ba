"""Keeps a library site from tearing an isoform or a fragment from its parent.

A skipped exon can join two ends into a hit that the parent lacks, and a fragment with one copy of
a repeat can be taken for another copy. The parent shows where such residues belong.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from recsa.constraints.evidence import CLASH, relation
from recsa.constraints.sites import Site
from recsa.kernels.layout import ABSENT, E, F, Ints, M
from recsa.motifs.elements import read_occurrence
from recsa.motifs.prosite import Pattern
from recsa.pairwise.align import align_pairs
from recsa.pairwise.options import Options
from recsa.pairwise.parents import PROTEIN_WORD, ParentFinder
from recsa.parallel import Workers
from recsa.scoring import Scoring
from recsa.sequences import Record, Span

_LEAST_IDENTITY = 0.85
_LEAST_SKIPPED = 10


@cache
def _splicing_scores() -> Scoring:
    """A gap's length hardly counts."""
    return Scoring.from_matrix("BLOSUM62", 15, 0.05)


class Parentage:
    """The carriers that have a close parent, each aligned with it."""

    def __init__(self, records: Sequence[Record], carriers: Sequence[int], threads: int) -> None:
        self._records = records
        least_lengths = np.array([len(records[k]) + _LEAST_SKIPPED for k in carriers], np.int64)
        sequences = np.array(carriers, np.int64)
        with Workers(threads) as workers:
            finder = ParentFinder(records, PROTEIN_WORD, workers)
            children, parents, _ = finder.find(sequences, least_lengths, _LEAST_IDENTITY)
        options = Options(_splicing_scores(), "semiglobal", threads=threads)
        self._pairs = align_pairs(records, [], children, parents, options)
        self._pair_of = {child: number for number, child in enumerate(children.tolist())}

    def torn(self, pattern: Pattern, site: Site, others: Sequence[Site]) -> set[int]:
        """The members that `site` would part from their parents. `others` are the pattern's."""
        torn = set()
        for child in site.members.keys() & self._pair_of.keys():
            parent, to_parent = self._projection(child)
            span = site.members[child].span
            if parent in site.members:
                own = to_parent[self._fixed_residues(pattern, child, span)].tolist()
                if own != self._fixed_residues(pattern, parent, site.members[parent].span):
                    torn.add(child)
            elif shared := [at for at in to_parent[slice(*span)].tolist() if at != ABSENT]:
                taken = (x.members[parent].span for x in others if parent in x.members)
                if any(relation((shared[0], shared[-1] + 1), x) == CLASH for x in taken):
                    torn.add(child)
        return torn

    def _projection(self, child: int) -> tuple[int, Ints]:
        """The parent, and for each of the child's residues the parent's, or `ABSENT`."""
        pair = self._pair_of[child]
        states = np.repeat(*np.array(self._pairs.paths.steps(pair)).T)
        in_parent = np.where(states == M, np.cumsum(states != E) - 1, ABSENT)
        return int(self._pairs.second[pair]), in_parent[states != F]

    def _fixed_residues(self, pattern: Pattern, sequence: int, span: Span) -> list[int]:
        """Those that a constraint puts into given columns."""
        edges, _ = read_occurrence(pattern, self._records[sequence].residues, span)
        fixed = [span[0], span[1] - 1]
        for number, element in enumerate(pattern.elements):
            if element.least == element.most:
                fixed += range(edges[number], edges[number + 1])
        return fixed
