"""Merges profiles up the guide tree.

Two columns score their residues' mean substitution score, plus a bonus for the share of the
pairwise alignments between the two profiles that align them, similar pairs counting most. A
gap costs less where the other profile's sequences have gaps of their own.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recsa.kernels.agreement import add_votes
from recsa.kernels.layout import E, F, Ints
from recsa.kernels.profiles import CLOSE, EXTEND, OPEN, Floats, add_products, align_profiles
from recsa.multiple.blocks import Blocks, band, merged_blocks
from recsa.multiple.tree import Tree, sequence_weights
from recsa.pairwise.corpus import concatenate
from recsa.pairwise.results import PairTable
from recsa.scoring import Scoring, integer_scores
from recsa.sequences import ALPHABET, GAP

# In units of the matrix's contrast: its mean score for equal residues less that for all.
_OFFSET = 0.1
_VOTE = 0.35
# As shares of the pairwise costs: extending a gap, and a gap at an end of the alignment.
_EXTEND = 0.25
_END_SHARE = 0.75


class _Profile(NamedTuple):
    members: Ints
    residues: Ints
    """The members' residues, as indices into the text."""
    width: int
    blocks: Blocks


def merge(
    pairs: PairTable, scoring: Scoring, tree: Tree, blocks: Sequence[Blocks]
) -> tuple[list[str], Blocks]:
    """The rows of the multiple alignment and its blocks, given each sequence's own blocks."""
    merger = _Merger(pairs, scoring, tree)
    profiles = {k: merger.single(k, own) for k, own in enumerate(blocks)}
    for node, join in enumerate(tree, len(blocks)):
        profiles[node] = merger.join(profiles.pop(join.left), profiles.pop(join.right))
    (root,) = profiles.values()
    return [merger.row(k, root.width) for k in range(len(blocks))], root.blocks


class _Merger:
    def __init__(self, pairs: PairTable, scoring: Scoring, tree: Tree) -> None:
        self.pairs = pairs
        self.text, self.begins = concatenate(pairs.records)
        self.weights = sequence_weights(tree)
        self.owner = np.repeat(np.arange(-1, len(pairs.records)), np.diff(self.begins, prepend=0))
        self.column_of = np.arange(len(self.text)) - self.begins[self.owner]
        """For each residue of the text, its column in the profile that now has it."""
        self.scores = integer_scores(scoring)
        table = self.scores.table
        counts = np.bincount(self.text)[: len(ALPHABET)]
        shares = counts / max(counts.sum(), 1)
        self.contrast = max(
            ((table.diagonal()[:, None] - table) * np.outer(shares, shares)).sum(), 1
        )
        self.table = (table + _OFFSET * self.contrast).astype(np.float32)

    def single(self, sequence: int, blocks: Blocks) -> _Profile:
        residues = np.arange(self.begins[sequence], self.begins[sequence + 1] - 1)
        return _Profile(np.array([sequence]), residues, len(residues), blocks)

    def join(self, p: _Profile, q: _Profile) -> _Profile:
        (p_letters, p_gaps), (q_letters, q_gaps) = self._statistics(p), self._statistics(q)
        expected = np.zeros((len(ALPHABET), q.width), np.float32)
        add_products(expected, self.table, np.ascontiguousarray(q_letters.T))
        scores = np.zeros((p.width, q.width), np.float32)
        add_products(scores, p_letters, expected)
        self._add_votes(scores, p, q)
        allowed = band(p.blocks, q.blocks, p.width, q.width)
        path = align_profiles(scores, p_gaps, q_gaps, _END_SHARE, allowed)
        p_to, q_to = np.flatnonzero(path != F), np.flatnonzero(path != E)
        for profile, to in ((p, p_to), (q, q_to)):
            self.column_of[profile.residues] = to[self.column_of[profile.residues]]
        return _Profile(
            np.concatenate([p.members, q.members]),
            np.concatenate([p.residues, q.residues]),
            len(path),
            merged_blocks(p.blocks, p_to, q.blocks, q_to),
        )

    def row(self, sequence: int, width: int) -> str:
        residues = self.pairs.records[sequence].residues.encode()
        begin = self.begins[sequence]
        row = np.full(width, ord(GAP), np.uint8)
        row[self.column_of[begin : begin + len(residues)]] = np.frombuffer(residues, np.uint8)
        return row.tobytes().decode()

    def _statistics(self, profile: _Profile) -> tuple[Floats, Floats]:
        """Each column's weighted residue frequencies, and what it costs against a gap."""
        width, residues = profile.width, profile.residues
        columns = self.column_of[residues]
        weights = self.weights[self.owner[residues]] / self.weights[profile.members].sum()
        cells = columns * len(ALPHABET) + self.text[residues]
        letters = np.bincount(cells, weights, width * len(ALPHABET)).reshape(width, len(ALPHABET))
        occupied = letters.sum(axis=1)
        # The weight of sequences whose residues run on from each column into the next.
        runs_on = (np.diff(residues) == 1) & (np.diff(columns) == 1)
        onward = np.bincount(columns[:-1][runs_on], weights[:-1][runs_on], width)
        gap_starts = np.r_[1, occupied[:-1]] - np.r_[occupied[:1], onward[:-1]]
        gap_ends = np.r_[occupied[1:], 1] - np.r_[onward[:-1], occupied[-1:]]
        half_open = max(self.scores.gap_open - self.scores.gap_extend, 0) / 2
        gaps = np.zeros((3, width + 2), np.float32)
        gaps[OPEN, 1:-1] = half_open * (1 - gap_starts)
        gaps[EXTEND, 1:-1] = _EXTEND * self.scores.gap_extend * occupied
        gaps[CLOSE, 1:-1] = half_open * (1 - gap_ends)
        return letters.astype(np.float32), gaps

    def _add_votes(self, scores: Floats, p: _Profile, q: _Profile) -> None:
        a, b = self.pairs.between(p.members, q.members)
        if not len(a):
            return
        first, second = np.minimum(a, b), np.maximum(a, b)
        index = self.pairs.index(first, second)
        weights = self.weights[a] * self.weights[b] * (self.pairs.identities[index] + 0.01) ** 2
        weights *= _VOTE * self.contrast / weights.sum()
        origins = np.column_stack([self.begins[first], self.begins[second]])
        paths = self.pairs.paths
        add_votes(scores, self.column_of, origins, a > b, weights, paths.bounds[index], paths.runs)
