"""A member's relatives, and the letters that they give each of its residues."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.core.rows import as_matrix
from recsa.core.sequences import ALPHABET, GAP, Record, codes_of
from recsa.engine.homologs.constants import MOST_IDENTITY, MOST_RELATIVES
from recsa.runtime.compiled.arrays import Flags, Floats, Ints


class Relative(NamedTuple):
    name: str
    row: str
    """Its residue, or a gap, for each of the member's. One before an insertion is in lower case."""
    identity: float
    bits: float


class Homologs(NamedTuple):
    by_residues: Mapping[str, Sequence[Relative]]
    """By a member's residues, in upper case."""
    note: str
    """What was found, or why nothing was sought."""

    def of(self, record: Record) -> Sequence[Relative]:
        return self.by_residues.get(record.residues.upper(), ())

    def frequencies(self, records: Sequence[Record]) -> dict[int, Floats]:
        """As `Evidence.homologs` takes them."""
        related = ((k, x) for k, x in enumerate(records) if self.of(x))
        return {k: frequencies_of(x.residues, self.of(x)) for k, x in related}


def chosen(relatives: Sequence[Relative]) -> list[Relative]:
    """Those that tell something new, spread evenly from the most identical to the least."""
    distinct = {x.row: x for x in relatives if x.identity <= MOST_IDENTITY}
    ranked = sorted(distinct.values(), key=lambda x: (-x.identity, x.name))
    count = min(MOST_RELATIVES, len(ranked))
    return [ranked[k * len(ranked) // count] for k in range(count)]


def frequencies_of(member: str, relatives: Sequence[Relative]) -> Floats:
    """Of each letter; then of the rows that open or close a gap after it."""
    rows = as_matrix([member.upper(), *(relative.row for relative in relatives)])
    is_filled, size = rows != ord(GAP), len(ALPHABET)
    codes = np.frombuffer(codes_of(rows.tobytes().decode()), np.uint8).reshape(rows.shape)
    cells = np.arange(len(member)) * size + np.where(is_filled, codes, 0)
    weights = _weights(cells, is_filled)[:, None]
    totals = np.bincount(cells.ravel(), (weights * is_filled).ravel(), len(member) * size)
    letters = totals.reshape(-1, size)

    is_inner = from_first_to_last(is_filled)
    breaks = rows >= ord("a")
    breaks[:, :-1] |= (is_filled[:, :-1] != is_filled[:, 1:]) & is_inner[:, :-1] & is_inner[:, 1:]
    gaps = (weights * breaks).sum(axis=0) / (weights * is_inner).sum(axis=0)
    gaps[-1] = 0  # Nothing follows the last residue.
    frequencies = np.column_stack([letters / letters.sum(axis=1, keepdims=True), gaps])
    return np.asarray(frequencies.round(4), np.float32)


def from_first_to_last(flags: Flags) -> Flags:
    """In each row, all from the first flag that is set to the last."""
    has_begun = np.maximum.accumulate(flags, axis=-1)
    has_more = np.maximum.accumulate(flags[..., ::-1], axis=-1)[..., ::-1]
    return has_begun & has_more


def _weights(cells: Ints, is_filled: Flags) -> NDArray[np.float64]:
    """As by Henikoff and Henikoff, but squared, which favours the rows that tell the most.

    `cells` numbers each row's letter in each column.
    """
    counts = np.bincount(cells[is_filled], minlength=cells.shape[1] * len(ALPHABET))
    kinds = (counts.reshape(cells.shape[1], -1) > 0).sum(axis=1)
    weights = (is_filled / np.maximum(counts[cells] * kinds, 1)).sum(axis=1) / is_filled.sum(axis=1)
    return np.asarray(weights * weights)
