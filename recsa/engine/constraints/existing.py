"""Constraints in an alignment that exists already: which of them it keeps."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Container, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from recsa.core.distinct import Distinct
from recsa.core.rows import columns_of
from recsa.core.sequences import GAP, Record, Span
from recsa.engine.constraints.constants import MOST_READINGS
from recsa.engine.constraints.criteria import share_of
from recsa.engine.constraints.own import check_quorum
from recsa.engine.constraints.selection import Candidate, Constraint, Selection
from recsa.engine.motifs.matches import locate
from recsa.engine.motifs.occurrences import Occurrence, boundaries_of, marks_of
from recsa.engine.pairwise.chains import list_spans
from recsa.runtime.compiled.arrays import ABSENT


class Intact(NamedTuple):
    """The most carriers that an alignment keeps together, by the terms of the guarantee."""

    columns: Span
    spans: dict[int, Span]


class _Placed(NamedTuple):
    span: Span
    columns: Span


def find_intact(
    constraint: Constraint,
    records: Sequence[Record],
    rows: Sequence[str],
    within: Span,
    count: Callable[[Collection[int]], int] = len,
) -> Intact:
    """Of the carriers that have a row, and among the columns `within`. `count` weighs carriers."""
    alike: dict[object, dict[int, _Placed]] = defaultdict(dict)
    listed = [
        (k, Occurrence.of(constraint.motif, records[k], span))
        for k in constraint.carriers
        if k < len(rows) and len(records[k])
        for span in _occurrences(constraint, k, records[k])
    ]
    columns = lru_cache(maxsize=1)(lambda k: [*columns_of(rows[k]).tolist(), ABSENT])
    marks = (
        marks_of(constraint.motif, boundaries_of([x for _, x in listed])).tolist() if listed else []
    )
    for (k, occurrence), residues in zip(listed, marks, strict=True):
        first, last, *pins = map(columns(k).__getitem__, residues)
        if within[0] <= first and last < within[1]:
            # Occurrences go together if their pins do; without pins, if they share a column.
            for key in [tuple(pins)] if pins else range(first, last + 1):
                alike[key][k] = _Placed(occurrence.span, (first, last + 1))
    members = max(alike.values(), key=count, default={})
    if not members:
        return Intact((within[0], within[0]), {})
    blocks = [placed.columns for placed in members.values()]
    hull = min(first for first, _ in blocks), max(stop for _, stop in blocks)
    options = (
        _exact(members, rows, block) for block in (hull, Counter(blocks).most_common(1)[0][0])
    )
    return max(options, key=lambda option: count(option.spans))


def keep_to(selection: Selection, family: Distinct, quorum: float) -> Selection:
    """Bind the sequences with a given row only where these keep a constraint.

    The least ambiguous constraints go first, and the others must lie around them in order.
    """
    constraints, records, rows = selection.constraints, family.records, family.given
    blocks: dict[int, Span] = {}
    kept = {}

    def ambiguity(number: int) -> int:
        first = constraints[number].carriers[0]
        return len(_occurrences(constraints[number], first, records[first]))

    for number in sorted(range(len(constraints)), key=ambiguity):
        constraint = constraints[number]
        low = max((block[1] for n, block in blocks.items() if n < number), default=0)
        high = min((block[0] for n, block in blocks.items() if n > number), default=len(rows[0]))
        columns, spans = find_intact(constraint, records, rows, (low, high), family.count)
        carriers = {k for k in constraint.carriers if k in spans or k >= len(rows)}
        needed = share_of(quorum, len(family.everyone))
        if constraint.is_pin:
            needed = family.count(constraint.carriers)
        split = [k for k in constraint.carriers if k not in carriers]
        if constraint.from_user and split and family.count(carriers) < needed:
            cause = f"the alignment splits the constraint {constraint.motif.name}"
            check_quorum(family, [{cause: split}])
        if spans:
            blocks[number] = columns
        if carriers:
            narrowed = constraint.narrowed(carriers)
            kept[number] = replace(narrowed, spans={**narrowed.spans, **spans})
    names = {constraint.motif.name for constraint in kept.values()}
    candidates = (_as_kept(row, names) for row in selection.candidates)
    constraints = tuple(kept[number] for number in sorted(kept))
    return Selection(constraints, tuple(candidates), selection.labels)


def _as_kept(row: Candidate, names: Container[str]) -> Candidate:
    kept = " ".join(name for name in row.constraint.split() if name in names)
    if row.constraint and not kept:
        return replace(row, constraint="", reason="the existing alignment splits it")
    return replace(row, constraint=kept)


def _occurrences(constraint: Constraint, sequence: int, record: Record) -> list[Span]:
    target = constraint.targets[sequence]
    if (listed := list_spans(target, record.codes)) is not None:
        return listed
    (found,) = locate([target], record)
    return [(start, end) for end in found.ends for start in found.starts_of(end)[-MOST_READINGS:]]


def _exact(members: dict[int, _Placed], rows: Sequence[str], block: Span) -> Intact:
    """The members of whom the block holds the occurrence and nothing else."""
    spans = {
        k: span
        for k, (span, columns) in members.items()
        if block[0] <= columns[0] and columns[1] <= block[1]
        if block[1] - block[0] - rows[k].count(GAP, *block) == span[1] - span[0]
    }
    return Intact(block, spans)
