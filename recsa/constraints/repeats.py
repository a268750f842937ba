"""Pairwise scores often cannot tell the copies of a repeat apart. The whole family does better."""

from collections.abc import Mapping, Sequence

import numpy as np

from recsa.compiled.arrays import Ints
from recsa.constraints.evidence import CLASH, relation
from recsa.motifs.motif import Motif
from recsa.motifs.targets import target_of, tolerance
from recsa.pairwise.chains import list_spans
from recsa.sequences import Record, Span

REPEATING_SHARE = 0.05
"""A pattern comes in repeats if this share of its carriers have a second copy."""


def comes_in_repeats(
    motif: Motif, records: Sequence[Record], hits: Mapping[int, list[Span]]
) -> bool:
    """A copy with one mismatch counts too."""
    worn = target_of(motif, tolerance(motif, 1))

    def has_copy(k: int) -> bool:
        spans = [*hits[k], *(list_spans(worn, records[k].codes) or ())]
        return any(relation(span, hits[k][0]) != CLASH for span in spans)

    return sum(map(has_copy, hits)) >= REPEATING_SHARE * len(hits)


def at_one_copy(site: Mapping[int, Span], columns: Sequence[Ints]) -> list[int]:
    """The carriers that an alignment has in the site's commonest place.

    `columns` has the column of each residue of each sequence.
    """
    own = {k: columns[k][start:end] for k, (start, end) in site.items()}
    fullest = np.bincount(np.concatenate([*own.values()])).argmax()
    usual = min((x for x in own.values() if fullest in x), key=np.ptp)
    return [k for k, x in own.items() if x[0] <= usual[-1] and usual[0] <= x[-1]]
