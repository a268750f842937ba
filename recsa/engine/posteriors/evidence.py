"""What is known of each residue beside its letter."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Self

import numpy as np

from recsa.engine.posteriors.kernels.subalignments import (
    EVIDENCE,
    FIELDS,
    HOMOLOGS,
    LETTERS,
    Layout,
)
from recsa.runtime.compiled.arrays import Codes, Floats, Ints

BySequence = Mapping[int, Floats]
"""For the sequences that have any, a table with a row for each residue."""


@dataclass(frozen=True)
class Evidence:
    """Each table is a kind of evidence. A subalignment pools them by column, in this order."""

    labels: BySequence = field(default_factory=dict)
    """Each residue's label, and the weight of that."""
    homologs: BySequence = field(default_factory=dict)
    """The frequency of each letter among its homologs, and of a gap's edge after it."""
    vectors: BySequence = field(default_factory=dict)
    """What a language model's head gives for it, and then 1; or zeros, if it has no vector."""
    _family_widths: tuple[int, ...] = field(default=(), kw_only=True)
    """A part of a family keeps the whole's layout, even if it lacks a kind."""

    def among(self, members: Sequence[int], kept: Mapping[int, list[int]] | None = None) -> Self:
        """For some sequences, numbered anew. By these numbers, some have only `kept` residues."""
        kinds = {
            name: {
                n: tables[k][kept[n]] if kept and n in kept else tables[k]
                for n, k in enumerate(members)
                if k in tables
            }
            for name, tables in self._kinds().items()
        }
        return type(self)(**kinds, _family_widths=self._widths())

    def layout(self, offsets: Ints) -> Layout:
        labels, homologs, vectors = self._widths()
        first = EVIDENCE + labels + homologs
        return Layout(offsets, first + vectors, homologs > 0, first if vectors else 0)

    def for_text(self, text: Codes, bounds: Ints) -> Floats:
        """Labels and homologs, in a row for each place of the text; or no row, if it has none."""
        kinds, widths = (self.labels, self.homologs), self._widths()[:2]
        has_any = any(kinds) or self._has_homologs()
        table = np.zeros((len(text) if has_any else 0, sum(widths)), np.float32)
        if self._has_homologs():  # A residue without any stands for its own letter.
            residues = np.flatnonzero(text < LETTERS)
            table[residues, HOMOLOGS - EVIDENCE + text[residues]] = 1
        for tables, stop, width in zip(kinds, np.cumsum(widths).tolist(), widths, strict=True):
            for k, rows in tables.items():
                table[bounds[k] : bounds[k + 1] - 1, stop - width : stop] = rows
        return table

    def stacked_vectors(self, sequences: int) -> tuple[Floats, Ints]:
        """One sequence's rows after the other's, and their bounds. Most may have none."""
        lengths = np.zeros(sequences + 1, np.int64)
        lengths[[k + 1 for k in self.vectors]] = [len(table) for table in self.vectors.values()]
        tables = [self.vectors[k] for k in sorted(self.vectors)]
        return np.vstack([np.empty((0, self._widths()[2]), np.float32), *tables]), lengths.cumsum()

    def _kinds(self) -> dict[str, BySequence]:
        return {kind.name: getattr(self, kind.name) for kind in fields(self) if not kind.kw_only}

    def _has_homologs(self) -> bool:
        return self._widths()[1] > 0

    def _widths(self) -> tuple[int, ...]:
        """A kind that no sequence has takes no fields. The labels always have theirs."""
        _, *others = self._kinds().values()
        return self._family_widths or (FIELDS - EVIDENCE, *map(_width_of, others))


def _width_of(tables: BySequence) -> int:
    return next((table.shape[1] for table in tables.values()), 0)
