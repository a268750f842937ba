"""Keeps a library site from tearing an isoform or a fragment from its parent.

A skipped exon can join two ends into a hit that the parent lacks, and a fragment with one copy of
a repeat can be taken for another copy. The parent shows where such residues belong.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from recsa.compiled.arrays import ABSENT, Ints
from recsa.constraints.evidence import CLASH, relation
from recsa.constraints.sites import CandidateSite
from recsa.motifs.motif import Motif
from recsa.motifs.targets import target_of
from recsa.pairwise.align import align_pairs
from recsa.pairwise.kernels.layout import E, F, M
from recsa.pairwise.options import Options
from recsa.pairwise.parents import PROTEIN_WORD, ParentFinder
from recsa.parallel import Workers
from recsa.scoring import Scoring
from recsa.sequences import Record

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
        self._options = Options(_splicing_scores(), "semiglobal", threads=threads)
        self._pairs = align_pairs(records, [], children, parents, self._options)
        self._pair_of = {child: number for number, child in enumerate(children.tolist())}

    def torn(self, motif: Motif, site: CandidateSite, others: Sequence[CandidateSite]) -> set[int]:
        """The members that `site` would part from their parents. `others` are the pattern's."""
        torn, disputed = set(), []
        for child in site.members.keys() & self._pair_of.keys():
            parent, to_parent = self._projection(child)
            span = site.members[child].span
            if parent in site.members:
                ends = to_parent[span[0]], to_parent[span[1] - 1] + 1
                if ends != site.members[parent].span:
                    disputed.append(child)
            elif shared := [at for at in to_parent[slice(*span)].tolist() if at != ABSENT]:
                taken = (x.members[parent].span for x in others if parent in x.members)
                if any(relation((shared[0], shared[-1] + 1), x) == CLASH for x in taken):
                    torn.add(child)
        return torn | self._costly(motif, site, sorted(disputed))

    def forget_disputed(self, members: Sequence[int], sure: Ints) -> None:
        """Of a domain's sure residues, keep a child's only where its parent has the same one."""
        row_of = {k: row for row, k in enumerate(members)}
        for child in sorted(row_of.keys() & self._pair_of.keys()):
            parent, to_parent = self._projection(child)
            own = sure[row_of[child]]
            theirs = sure[row_of[parent]] if parent in row_of else ABSENT
            own[to_parent[own] != theirs] = ABSENT

    def _costly(self, motif: Motif, site: CandidateSite, children: list[int]) -> set[int]:
        """Those that align worse with their parents through the site, and not just otherwise."""
        if not children:
            return set()
        pairs = [self._pair_of[child] for child in children]
        first, second = self._pairs.first[pairs], self._pairs.second[pairs]
        members = {k: site.members[k] for k in {*first.tolist(), *second.tolist()}}
        targets = {k: target_of(motif, x.mismatches, x.span) for k, x in members.items()}
        bound = align_pairs(self._records, [targets], first, second, self._options)
        return set(first[bound.paths.scores < self._pairs.paths.scores[pairs]].tolist())

    def _projection(self, child: int) -> tuple[int, Ints]:
        """The parent, and for each of the child's residues the parent's, or `ABSENT`."""
        pair = self._pair_of[child]
        states = np.repeat(*np.array(self._pairs.paths.steps(pair)).T)
        in_parent = np.where(states == M, np.cumsum(states != E) - 1, ABSENT)
        return int(self._pairs.second[pair]), in_parent[states != F]
