"""Makes the draft that picking judges hits by. Beyond a panel, only their carriers are aligned."""

import zlib
from collections.abc import Collection, Sequence

import numpy as np

from recsa.compiled.arrays import ABSENT, Floats
from recsa.constraints.draft import Draft
from recsa.constraints.labels import Labels
from recsa.constraints.selection import Selection
from recsa.multiple.arrange import Arrangement, MergeInput, arrange
from recsa.multiple.cores import Core
from recsa.multiple.kernels.counts import LABEL
from recsa.multiple.pairs import family_pairs
from recsa.multiple.progressive import ColumnBuilder
from recsa.multiple.result import columns_of
from recsa.pairwise.options import Options
from recsa.pairwise.parents import ParentFinder
from recsa.parallel import Workers
from recsa.sequences import Record
from recsa.sizes import MOST_ACCURATE_SEQUENCES, Shape, plan

_PANEL_SIZE, _MOST_GROUPS = 24, 10
"""With fewer, or without consistency, drafts take the wrong copy of a domain in search-dev."""
_CARRIERS_IN_PANEL = 4
"""Of each pattern or profile, so that a rare site has columns too."""
_PARENT_IDENTITY, _LEAST_SKIPPED = 0.85, 10
"""An isoform or a fragment is this identical to its parent, and so many residues shorter."""

_Row = tuple[np.ndarray, Floats]
"""Each residue's column, and how sure that is."""


def draft_of(
    records: Sequence[Record],
    carriers: Sequence[Collection[int]],
    labels: Labels,
    options: Options,
) -> Draft:
    """`carriers` has those of each pattern or profile. Others may get no columns."""
    panel = _panel(records, carriers)
    members = [records[k] for k in panel]
    strategy = plan(Shape.of([len(record) for record in members]), "auto")
    pairs = family_pairs(members, Selection(()), strategy, options)
    unmarked = np.empty((len(panel), 0), np.int64), np.zeros(1, np.int64)
    task = MergeInput(
        pairs, *unmarked, labels.among(panel), strategy, options, {}, None, _MOST_GROUPS
    )
    with Workers(options.threads) as workers:
        arranged = arrange(task, workers)
        if len(records) > MOST_ACCURATE_SEQUENCES:  # The network would be most of their time.
            arranged.builder.aligner.model.drop_learned_scores()
        own = zip(map(columns_of, arranged.rows), arranged.confidence, strict=True)
        rows = dict(zip(panel, own, strict=True))
        if others := sorted(set[int]().union(*carriers).difference(panel)):
            _Projector(records, labels, arranged, rows).add(others, workers)
    listed = [rows.get(k) or _unaligned(len(record)) for k, record in enumerate(records)]
    return Draft([columns for columns, _ in listed], [confidence for _, confidence in listed])


def _panel(records: Sequence[Record], carriers: Sequence[Collection[int]]) -> list[int]:
    """A sample that depends on the sequences' residues alone."""
    if len(records) <= _PANEL_SIZE:
        return list(range(len(records)))
    rank = [zlib.crc32(record.codes) for record in records].__getitem__
    chosen = {k for own in carriers for k in sorted(own, key=rank)[:_CARRIERS_IN_PANEL]}
    others = sorted(set(range(len(records))) - chosen, key=rank)
    return sorted([*chosen, *others[: max(_PANEL_SIZE - len(chosen), 0)]])


def _unaligned(length: int) -> _Row:
    return np.broadcast_to(ABSENT, length), np.broadcast_to(np.float32(0), length)


class _Projector:
    """Finds the columns of further sequences in the panel's alignment, which stays as it is."""

    def __init__(
        self, records: Sequence[Record], labels: Labels, panel: Arrangement, rows: dict[int, _Row]
    ) -> None:
        self._records, self._rows, self._aligner = records, rows, panel.builder.aligner
        unmarked = np.empty((len(records), 0), np.int64)
        self._builder = ColumnBuilder(
            records, [1.0] * len(records), unmarked, labels, self._aligner
        )
        self._panel = Core.of(*panel.subalignment)

    def add(self, sequences: Sequence[int], workers: Workers) -> None:
        """An isoform or a fragment follows its parent, which tells its copy of a repeat."""
        finder = ParentFinder(self._records, self._aligner.model.word, workers)
        lengths = np.array([len(self._records[k]) for k in sequences])
        found = finder.find(np.array(sequences), lengths + _LEAST_SKIPPED, _PARENT_IDENTITY)
        parents = dict(zip(found.children.tolist(), found.parents.tolist(), strict=True))
        orphans = sorted({*sequences, *parents.values()} - parents.keys() - self._rows.keys())
        rows = workers.map(lambda k: self._aligned(k, self._panel), orphans)
        self._rows.update(zip(orphans, rows, strict=True))
        for child in sorted(parents, key=lambda k: -len(self._records[k])):
            parent = Core.of(*self._builder.single(parents[child]).subalignment)
            residues, confidence = self._aligned(child, parent)
            columns = np.where(residues == ABSENT, ABSENT, self._rows[parents[child]][0][residues])
            self._rows[child] = columns, confidence

    def _aligned(self, sequence: int, other: Core) -> _Row:
        aligner, own = self._aligner, self._builder.single(sequence).subalignment
        band = aligner.band(own, own._replace(counts=other.whole))
        scores = aligner.between(Core.of(*own), other, typical=other is self._panel)
        merge = aligner.merge(scores, band, own.counts[:, LABEL], other.whole[:, LABEL])
        columns = np.full(len(merge.probabilities), ABSENT, np.int32)
        columns[merge.columns_to] = np.arange(len(other.whole))
        return columns[merge.rows_to], merge.probabilities[merge.rows_to]
