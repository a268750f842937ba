"""Settles the occurrence of each constraint that each carrier is bound at, and how it is read.

A library's sites are settled by picking. Where a user's motif leaves a choice, the pairwise
alignments make it, and a draft without constraints corrects them: it sees the whole family.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.sequences import Record, Span
from recsa.engine.constraints.draft import Draft
from recsa.engine.constraints.drafting import draft_of
from recsa.engine.constraints.occurrences import choose_occurrences
from recsa.engine.constraints.readings import Readings
from recsa.engine.constraints.selection import Constraint, Selection
from recsa.engine.motifs.motif import Motif
from recsa.engine.motifs.occurrences import Occurrence, Occurrences, occurrences_of
from recsa.engine.pairwise.chains import list_spans
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.results import PairTable
from recsa.engine.posteriors.evidence import Evidence
from recsa.runtime.compiled.arrays import ABSENT


def settle_occurrences(
    family: Distinct, selection: Selection, pairs: PairTable, evidence: Evidence, options: Options
) -> list[Occurrences]:
    records, constraints, settled = family.records, selection.constraints, []
    for constraint, spans in zip(constraints, choose_occurrences(constraints, pairs), strict=True):
        motif = constraint.motif
        read = constraint.readings or occurrences_of(motif, records, spans)
        # A given row keeps the reading by which its columns were found to hold the constraint.
        if old := [k for k in range(len(family.given)) if k in spans]:
            read = {**read, **{k: Occurrence.of(motif, records[k], spans[k]) for k in old}}
        settled.append(Occurrences.of(read))
    draft = None
    for number, constraint in enumerate(constraints):
        choices = {} if constraint.spans else _choices(constraint, number, settled, records)
        if any(len(spans) > 1 for spans in choices.values()):
            carriers = [x.carriers for x in constraints if not x.spans]
            draft = draft or draft_of(records, carriers, evidence, selection.labels.apart, options)
            corrected = _corrected(constraint.motif, settled[number], choices, records, draft)
            settled[number] = Occurrences.of({**settled[number], **corrected})
    return settled


def _choices(
    constraint: Constraint, number: int, settled: Sequence[Occurrences], records: Sequence[Record]
) -> dict[int, list[Span]]:
    """Each carrier's occurrences between those of the constraints before and after."""
    choices = {}
    for k, target in constraint.targets.items():
        low = max((other[k].span[1] for other in settled[:number] if k in other), default=0)
        high = min(
            (other[k].span[0] for other in settled[number + 1 :] if k in other), default=np.inf
        )
        spans = list_spans(target, records[k].codes) or [settled[number][k].span]
        choices[k] = [(start, end) for start, end in spans if low <= start and end <= high]
    return choices


def _corrected(
    motif: Motif,
    chosen: Occurrences,
    choices: Mapping[int, Sequence[Span]],
    records: Sequence[Record],
    draft: Draft,
) -> Mapping[int, Occurrence]:
    """Other readings, for those that the draft has where it has most of the `chosen` ones."""
    readings = Readings(motif, records, choices, draft)
    is_chosen = readings.are_among(chosen)
    support = readings.support * (is_chosen & (readings.columns != ABSENT).all(axis=1))
    if not support.any():
        return {}
    agreement = readings.agreement(readings.columns[support.argmax()])
    rows = np.flatnonzero(agreement > 0.5)
    best = readings.best_by_sequence(rows, -agreement[rows], ~is_chosen[rows])
    return readings.occurrences(best)
