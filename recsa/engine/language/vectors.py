"""Gives a family its vectors, unless it would not gain."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from recsa.core.messages import warn
from recsa.core.sequences import Record, are_nucleic
from recsa.engine.language.constants import BORROWING_IDENTITY, BUDGET
from recsa.engine.language.embedder import Embedder
from recsa.engine.language.representatives import clusters_of, within_budget
from recsa.engine.language.store import Halves
from recsa.runtime.compiled.arrays import ABSENT, Floats


class Vectors(NamedTuple):
    by_residues: Mapping[str, Halves]
    """By a member's residues in upper case, a row for each: zeros where there is no vector."""
    note: str
    """What was embedded, or why nothing was."""

    def tables(self, records: Sequence[Record]) -> dict[int, Floats]:
        """As `Evidence.vectors` takes them."""
        found = ((k, self.by_residues.get(x.residues.upper())) for k, x in enumerate(records))
        return {
            k: np.column_stack([rows, rows.any(axis=1)]).astype(np.float32)
            for k, rows in found
            if rows is not None
        }


def vectors_for(records: Sequence[Record], embedder: Embedder, threads: int) -> Vectors:
    if are_nucleic(records):
        warn(
            f"{embedder.name} reads proteins, so this DNA or RNA is aligned without it; coding DNA"
            " can be aligned as codons"
        )
        return _none(embedder, "this is DNA or RNA")
    distinct = {record.residues.upper() for record in records if len(record)}
    clusters = clusters_of(distinct, threads)
    if len(distinct) < 2 or (len(clusters) == 1 and clusters[0].borrowers):
        alike = f"its members are at least {BORROWING_IDENTITY:.0%} identical to one of them"
        return _none(embedder, f"the family is easy: {alike}")
    if len(clusters := within_budget(clusters)) < 2:
        reason = f"no two distant members fit the budget of {BUDGET:,} residues"
        warn(f"this family is aligned without {embedder.name}, as {reason}")
        return _none(embedder, reason)
    by_residues = embedder.embed([cluster.representative for cluster in clusters], threads)
    for representative, borrowers in clusters:
        for member, partners in borrowers.items():
            by_residues[member] = by_residues[representative][partners]
            by_residues[member][partners == ABSENT] = 0
    note = f"{embedder.name} embedded {len(clusters)} of {len(records)} sequences"
    if borrowing := sum(x.residues.upper() in by_residues for x in records) - len(clusters):
        note += f", which lend their vectors to {borrowing} more"
    return Vectors(by_residues, note)


def _none(embedder: Embedder, reason: str) -> Vectors:
    return Vectors({}, f"{embedder.name} embedded nothing, as {reason}")
