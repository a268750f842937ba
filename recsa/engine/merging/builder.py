"""Gathers a family's residues into columns."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.core.flat import AT_ONCE, chunks
from recsa.core.sequences import Span
from recsa.engine.merging.constants import MOST_IN_A_PART
from recsa.engine.merging.kernels.forest import Forest, resolve
from recsa.engine.merging.kernels.groups import (
    NONE_APART,
    Aligner,
    Group,
    Members,
    Stacked,
    merged,
    single,
)
from recsa.engine.merging.kernels.merges import Merge
from recsa.engine.merging.pairing import combine
from recsa.engine.merging.task import Task
from recsa.engine.pairwise.corpus import concatenate
from recsa.engine.posteriors.kernels.closeness import Model
from recsa.engine.posteriors.kernels.subalignments import (
    FIRST,
    LAST,
    LETTERS,
    NO_MARKS,
    ONWARD,
    PLAIN,
    PRESENT,
    Subalignment,
)
from recsa.engine.trees.tree import Tree
from recsa.runtime.compiled.arrays import ABSENT, Floats, Ints
from recsa.runtime.memory import make_room
from recsa.runtime.parallel import Workers


class Part(NamedTuple):
    """Some rows of an arrangement in a stretch of its columns."""

    columns: Ints
    """Those that they fill."""
    subalignment: Subalignment
    """Without marks."""

    def identity(self, other: "Part") -> float:
        """The share of the shorter one's residues that stand beside an equal one of the other."""
        _, ours, theirs = np.intersect1d(self.columns, other.columns, return_indices=True)
        x, y = (
            counts[:, :LETTERS] / max(counts[:, FIRST].sum(), 1e-9)
            for counts in (self.subalignment.counts, other.subalignment.counts)
        )
        return round(float((x[ours] * y[theirs]).sum() / max(min(x.sum(), y.sum()), 1e-9)), 3)

    def spread_over(self, columns: Ints) -> Subalignment:
        """Those include its own."""
        counts = np.zeros((len(columns), self.subalignment.counts.shape[1]), np.float32)
        counts[columns.searchsorted(self.columns)] = self.subalignment.counts
        return Subalignment(counts, NO_MARKS)


@dataclass(frozen=True)
class Arrangement:
    """The arrays have a place for each of the builder's text, and so one between two sequences."""

    builder: "Builder"
    columns: NDArray[np.int32]
    """`ABSENT` between sequences."""
    confidence: Floats
    """The mean posterior with which each residue came to the others in its column."""
    subalignment: Subalignment
    """Of all sequences."""
    tree: Tree
    given_columns: Ints
    """Where the columns of the given rows stand."""

    @property
    def width(self) -> int:
        return len(self.subalignment.counts)

    def columns_of(self, sequence: int) -> Ints:
        return self.columns[self.builder.places(sequence)].astype(np.int64)

    def part(self, sequences: Ints, stretch: Span) -> Part:
        """Of a sample of these sequences."""
        parts = []
        for k in sequences[:: len(sequences) // MOST_IN_A_PART + 1].tolist():
            columns = self.columns_of(k)
            start, stop = columns.searchsorted(stretch)
            if start < stop:
                counts = self.builder.single(k).subalignment.counts[start:stop].copy()
                counts[0, FIRST] = counts[-1, LAST] = counts[0, PRESENT]
                counts[-1, ONWARD] = 0
                parts.append((Subalignment(counts, NO_MARKS), columns[start:stop]))
        filled = np.unique(np.concatenate([NO_MARKS, *(columns for _, columns in parts)]))
        placed = ((part, filled.searchsorted(columns)) for part, columns in parts)
        return Part(filled, combine(self.builder.unmarked, placed, len(filled)))


class Builder:
    def __init__(self, task: Task, model: Model, weights: NDArray[np.float64]) -> None:
        self.records = task.records
        apart = task.apart if task.apart.any() else NONE_APART
        self.aligner = Aligner(model, task.evidence.layout(task.offsets), apart)
        text, bounds = concatenate(task.records)
        evidence = task.evidence.for_text(text, bounds)
        vectors = task.evidence.stacked_vectors(len(task.records))
        self.members = Members(text, bounds, weights, task.marks, evidence, *vectors)
        longest_counts = int(task.records.lengths.max(initial=0)) * self.aligner.layout.fields
        make_room(4 * max(len(text), longest_counts))
        self.forest = Forest(np.full(len(text), ABSENT, np.int32), np.zeros(len(text), np.float32))

    @property
    def unmarked(self) -> Aligner:
        """For subalignments without marks."""
        return self.aligner._replace(layout=self.aligner.layout._replace(offsets=PLAIN.offsets))

    def places(self, sequence: int) -> slice:
        """Those of its residues in the text."""
        return slice(self.members.bounds[sequence], self.members.bounds[sequence + 1] - 1)

    def single(self, sequence: int) -> Group:
        return single(self.members, sequence)

    def merged(self, rows: Group, columns: Group, merge: Merge) -> Group:
        return merged(self.forest, self.aligner.layout, rows, columns, merge)

    def given(self, columns: Mapping[int, Ints], width: int) -> Group:
        """Some sequences, with their residues in these columns. Those count as certain."""
        parts = ((self.single(k).subalignment, to) for k, to in columns.items())
        whole, names = combine(self.aligner, parts, width), np.full(width, ABSENT)
        parents, support = self.forest
        for sequence, to in columns.items():
            residues = np.r_[self.places(sequence)]
            is_first, weight = names[to] == ABSENT, self.members.weights[sequence]
            parents[residues] = names[to]
            support[residues] = whole.counts[to, PRESENT] - weight
            support[residues[~is_first]] -= support[names[to[~is_first]]]
            names[to[is_first]] = residues[is_first]
        return Group(whole, names, len(columns))

    def stacked(self, groups: Sequence[Group]) -> Stacked:
        parts, layout = [group.subalignment for group in groups], self.aligner.layout
        return Stacked(
            np.concatenate([x.counts for x in parts] or [np.empty((0, layout.fields), np.float32)]),
            np.concatenate([group.names for group in groups] or [np.empty(0, np.int64)]),
            np.cumsum([0, *(len(group.names) for group in groups)]),
            np.array([x.marks for x in parts], np.int64).reshape(len(parts), layout.offsets[-1]),
            np.array([group.size for group in groups], np.int64),
        )

    def by_own_letters(self) -> "Builder":
        """One with the same forest, whose comparisons leave the homologs out."""
        other, model = copy.copy(self), self.aligner.model._replace(uses_homologs=False)
        other.aligner = self.aligner._replace(model=model)
        return other

    def finish(
        self, names: Ints, places: Ints, whole: Subalignment, workers: Workers
    ) -> tuple[NDArray[np.int32], Floats]:
        """Each residue's column and confidence, if the columns of these `names` stand in those
        `places` of the `whole` alignment. This uses the forest up.
        """
        (_, bounds, weights, *_), (columns, confidence) = self.members, self.forest
        resolve(self.forest, names, places)
        present, sizes = np.append(whole.counts[:, PRESENT], np.float32(0)), np.diff(bounds)

        def finish_some(some: slice) -> None:
            part = slice(bounds[some.start], bounds[some.stop])
            others = present[columns[part]] - weights[some].astype(np.float32).repeat(sizes[some])
            means = confidence[part] / np.maximum(others, 1e-6)
            confidence[part] = means.clip(0, 1) * (others > 1e-4)

        list(workers.map(finish_some, chunks(sizes)))
        return columns, confidence


def depths_of(columns: NDArray[np.int32], width: int) -> Ints:
    """How many of these residues stand in each column."""
    depths = np.zeros(width + 1, np.int64)
    for start in range(0, len(columns), AT_ONCE):
        depths += np.bincount(columns[start : start + AT_ONCE] + 1, minlength=width + 1)
    return depths[1:]


def calibrated(posteriors: Floats) -> Floats:
    """A merge draws on more evidence than one posterior, so it is right more often than that says.

    The power of 1.5 fits pairs of residues in structural references.
    """
    doubt = 1 - posteriors
    return 1 - doubt * np.sqrt(doubt)
