"""Compares the parts of a finished alignment with each other once more, along its guide tree."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from recsa.core.rows import columns_of
from recsa.core.scoring import default_scoring, suited_to
from recsa.core.sequences import GAP, Record, Span, are_nucleic
from recsa.engine.merging.kernels.groups import NONE_APART, Aligner, Members, SequenceMarks, single
from recsa.engine.merging.pairing import combine
from recsa.engine.pairwise.corpus import concatenate
from recsa.engine.posteriors.evidence import Evidence
from recsa.engine.posteriors.kernels.comparing import posteriors
from recsa.engine.posteriors.kernels.subalignments import NO_MARKS, PLAIN, Subalignment
from recsa.engine.posteriors.model import backwards, model_for, with_learned_scores
from recsa.engine.trees.tree import Tree, pruned, sequence_weights
from recsa.engine.verdicts.constants import MOST_CELLS, MOST_GROUPS, MOST_IN_A_PROFILE
from recsa.runtime.compiled.arrays import ABSENT, Flags, Floats, Ints


class Block(NamedTuple):
    """A constraint that is bound."""

    columns: Span
    carriers: Collection[int]


class Comparison(NamedTuple):
    """Of some members with some others. Columns are those of the whole alignment."""

    ours: Ints
    theirs: Ints
    values: Floats
    """For each two columns that may belong together, the posterior."""
    bits: float
    """By how much they fit better than with one side backwards."""


class _Side(NamedTuple):
    columns: Ints
    counts: Floats
    has_block: Flags


class Replay:
    """The closest members stay together in *groups*, which are the leaves of `tree`. In a small
    family, each is a group of its own.
    """

    def __init__(
        self, rows: Sequence[str], tree: Tree, blocks: Sequence[Block], evidence: Evidence
    ) -> None:
        length = sum(len(row) - row.count(GAP) for row in rows) / len(rows)
        count = int(min(max(MOST_CELLS / max(length, 1) ** 2, 2), MOST_GROUPS, len(rows)))
        tops, self.group_of = _cut(tree, count)
        self.tree, self.weights = pruned(tree, tops), sequence_weights(tree)
        members = [np.flatnonzero(self.group_of == k) for k in range(count)]
        samples = [x[:: -(-len(x) // MOST_IN_A_PROFILE)].tolist() for x in members]
        chosen = [k for some in samples for k in some]
        records = [Record("", rows[k].replace(GAP, "")) for k in chosen]
        evidence = evidence.among(chosen)
        self.is_protein, self.has_vectors = not are_nucleic(records), bool(evidence.vectors)

        # The scores are those that the verdicts' weights were fitted with, whatever the user's.
        model = model_for(suited_to(records, default_scoring()), records, learned=True)
        model = model._replace(is_large=False, uses_homologs=bool(evidence.homologs))
        self._aligner = Aligner(model, evidence.layout(PLAIN.offsets), NONE_APART)
        self._marks = [_marks_of(block, rows) for block in blocks]
        text, bounds = concatenate(records)
        no_marks = SequenceMarks.none(len(chosen))
        known = evidence.for_text(text, bounds), *evidence.stacked_vectors(len(chosen))
        stored = Members(text, bounds, self.weights[chosen], no_marks, *known)
        alone = {
            k: _Side(
                columns_of(rows[k]),
                single(stored, n).subalignment.counts,
                np.array([k in block.carriers for block in blocks], bool),
            )
            for n, k in enumerate(chosen)
        }
        self._sides = [self._pooled([alone[k] for k in some]) for some in samples]
        for left, right, _ in self.tree:
            self._sides.append(self._pooled([self._sides[left], self._sides[right]]))
        self._learned: dict[int, Floats] = {}

    def meetings(self, owners: Sequence[int]) -> list[tuple[int, int] | None]:
        """For each group, the two sides of the first join that brings it to one of these rows:
        its own side, and then theirs. None for a group that has one.
        """
        size, homes = len(self.tree) + 1, set(self.group_of[owners].tolist())
        has_owner = [k in homes for k in range(size)]
        for left, right, _ in self.tree:
            has_owner.append(has_owner[left] or has_owner[right])
        found: list[tuple[int, int] | None] = [None] * len(has_owner)
        for node in reversed(range(size, len(has_owner))):
            left, right, _ = self.tree[node - size]
            for ours, theirs in ((left, right), (right, left)):
                if not has_owner[ours]:
                    found[ours] = (ours, theirs) if has_owner[node] else found[node]
        return found[:size]

    def compare(self, nodes: tuple[int, int]) -> Comparison:
        model, layout, _ = self._aligner
        a, b = (self._sides[node] for node in nodes)
        if not len(a.columns) or not len(b.columns):
            return Comparison(a.columns[:0], b.columns[:0], np.empty(0, np.float32), 0)
        rows, columns = (Subalignment(self._with_learned(node), NO_MARKS) for node in nodes)
        matrix, bits = posteriors(model, layout, rows, columns, True)
        by_chance = posteriors(model, layout, backwards(rows), columns, True)[1]
        if shared := [self._marks[n] for n in np.flatnonzero(a.has_block & b.has_block)]:
            offsets = np.cumsum([0, *map(len, shared)])
            rows, columns = (
                x._replace(marks=np.concatenate([_marks_in(side.columns, y) for y in shared]))
                for x, side in ((rows, a), (columns, b))
            )
            matrix = posteriors(model, layout._replace(offsets=offsets), rows, columns, True)[0]
        count = matrix.starts[-1]
        ours, theirs = a.columns.repeat(np.diff(matrix.starts)), b.columns[matrix.columns[:count]]
        # Rounding hides the last bits, in which processors differ.
        return Comparison(ours, theirs, matrix.values[:count], round(bits - by_chance, 2))

    def _with_learned(self, node: int) -> Floats:
        if node not in self._learned:
            side = Subalignment(self._sides[node].counts, NO_MARKS)
            self._learned[node] = with_learned_scores(self._aligner.model, side).counts
        return self._learned[node]

    def _pooled(self, sides: Sequence[_Side]) -> _Side:
        if len(sides) == 1:
            return sides[0]
        columns = np.unique(np.concatenate([side.columns for side in sides]))
        parts = ((Subalignment(x.counts, NO_MARKS), columns.searchsorted(x.columns)) for x in sides)
        has_block = np.any([side.has_block for side in sides], axis=0)
        return _Side(columns, combine(self._aligner, parts, len(columns)).counts, has_block)


def _cut(tree: Tree, count: int) -> tuple[list[int], Ints]:
    """The nodes that are left before the last joins; and for each leaf, which it is under."""
    size = len(tree) + 1
    top_of = list(range(2 * size - count))
    for node in reversed(range(size, len(top_of))):
        left, right, _ = tree[node - size]
        top_of[left] = top_of[right] = top_of[node]
    tops, group_of = np.unique(top_of[:size], return_inverse=True)
    return tops.tolist(), group_of


def _marks_of(block: Block, rows: Sequence[str]) -> Ints:
    """Its first and its last column, and then those that all of some carriers fill."""
    (first, stop), carriers = block.columns, sorted(block.carriers)
    parts = [rows[k][first:stop] for k in carriers[:: len(carriers) // MOST_IN_A_PROFILE + 1]]
    full = [at for at, column in enumerate(zip(*parts, strict=True), first) if GAP not in column]
    return np.array([first, stop - 1, *full], np.int64)


def _marks_in(columns: Ints, marks: Ints) -> Ints:
    """For a side that has just these `columns`."""
    places = columns.searchsorted(marks)
    is_filled = columns[places.clip(max=len(columns) - 1)] == marks
    places[1] -= not is_filled[1]
    places[2:][~is_filled[2:]] = ABSENT
    return places
