"""Lets patterns that describe one site in different sequences stand in the same columns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from recsa.core.sequences import Record
from recsa.engine.constraints.draft import Draft
from recsa.engine.constraints.occurrences import only_spans
from recsa.engine.constraints.reviewed import is_stretch
from recsa.engine.constraints.selection import Constraint
from recsa.engine.motifs.occurrences import anchors_of, boundaries_of, marks_of, occurrences_of
from recsa.runtime.compiled.arrays import ABSENT


def with_anchors(constraint: Constraint, records: Sequence[Record], draft: Draft) -> Constraint:
    """With the draft's column for each of its anchors. It stays as it is if it cannot share a site:
    if it is a profile's, or if its carriers' anchors are unsettled or do not correspond.
    """
    motif = constraint.motif
    if constraint.anchors or is_stretch(motif.name):
        return constraint
    if not (spans := only_spans(constraint, records)):
        return constraint
    readings = constraint.readings or occurrences_of(motif, records, spans)
    marks = marks_of(motif, boundaries_of(readings.values()))
    is_first, is_last = marks == marks[:, :1], marks == marks[:, 1:2]
    if (is_first != is_first[0]).any() or (is_last != is_last[0]).any() or ABSENT in marks:
        return constraint
    columns = draft.usual_columns(np.array(list(readings)), anchors_of(marks))
    if (np.diff(columns) <= 0).any():
        return constraint
    return replace(constraint, spans=spans, readings=readings, anchors=tuple(columns.tolist()))
