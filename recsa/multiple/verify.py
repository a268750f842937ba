"""Checks a finished alignment against the guarantee, from its rows alone.

This shares no matching or merging code with the aligner: motifs are re-matched on their elements
or syntax tree, and columns are counted in the text of the rows.
"""

from collections.abc import Container, Mapping, Sequence
from itertools import groupby

from recsa.constraints.selection import Constraint
from recsa.motifs.expressions import (
    Alternation,
    Anchor,
    Concatenation,
    Expression,
    Graph,
    Letters,
    Repeat,
)
from recsa.motifs.occurrences import Occurrence
from recsa.sequences import GAP, Record, Span

Claim = tuple[Constraint, Span, Mapping[int, Occurrence]]
"""A constraint, its block of columns and each carrier's occurrence."""


class VerificationError(AssertionError):
    """An alignment breaks the guarantee. This is a fault in recsa, not in its input."""


def verify(records: Sequence[Record], rows: Sequence[str], claims: Sequence[Claim]) -> None:
    """Raise `VerificationError` unless the rows spell the sequences and every claim holds."""
    _check(len(rows) == len(records), "the number of rows is not the number of sequences")
    for record, row in zip(records, rows, strict=True):
        _check(len(row) == len(rows[0]), f"the row of {record.name} has a different length")
        _check(_ungapped(row) == record.residues, f"the residues of {record.name} changed")
    free_from = 0
    for _, group in groupby(enumerate(claims), lambda x: x[1][0].shared_site or -x[0]):
        at_site, bound = [claim for _, claim in group], set[int]()
        for claim in at_site:
            name, (first, stop) = claim[0].motif.name, claim[1]
            _check(free_from <= first < stop, f"{name} overlaps or precedes the block before it")
            _check(bound.isdisjoint(claim[2]), f"{name} shares its site and a carrier with another")
            _verify_block(records, rows, claim)
            bound.update(claim[2])
        free_from = max(stop for _, (_, stop), _ in at_site)


def verify_copies(rows: Sequence[str], fixed: Container[int]) -> None:
    """Identical sequences have identical rows. Only those `fixed` by the user may differ."""
    allowed: dict[str, set[str]] = {}
    for k, row in enumerate(rows):
        if k in fixed:
            allowed.setdefault(_ungapped(row).upper(), set()).add(row.upper())
    first_rows: dict[str, str] = {}
    for k, row in enumerate(rows):
        if k not in fixed:
            residues = _ungapped(row).upper()
            first = first_rows.setdefault(residues, row)
            is_alike = first is row or first.upper() == row.upper()
            if not is_alike or (residues in allowed and row.upper() not in allowed[residues]):
                _check(False, f"row {k + 1} is not its copy's")


def _ungapped(row: str) -> str:
    """Many times quicker than `replace` for a row that is mostly gaps."""
    return row.encode().translate(None, GAP.encode()).decode()


def _verify_block(records: Sequence[Record], rows: Sequence[str], claim: Claim) -> None:
    constraint, (first, stop), occurrences = claim
    motif = constraint.motif
    _check(sorted(occurrences) == [*constraint.carriers], f"{motif.name} has other carriers")
    shared: dict[int, list[int]] = {}
    checked = set()
    for sequence, occurrence in occurrences.items():
        case = (
            rows[sequence],
            occurrence,
            constraint.spans.get(sequence),
            constraint.mismatches.get(sequence),
        )
        if case in checked:  # A copy.
            continue
        checked.add(case)
        row, residues = rows[sequence], records[sequence].residues.upper()
        where = f"{motif.name} in {records[sequence].name}"
        start, end = occurrence.span
        columns = [column for column in range(first, stop) if row[column] != GAP]
        before = first - row.count(GAP, 0, first)
        _check((before, len(columns)) == (start, end - start), f"the block is not exactly {where}")
        _check(constraint.spans.get(sequence, (start, end)) == (start, end), f"{where} has moved")
        allowed = constraint.mismatches.get(sequence, 0)
        if pattern := motif.pattern:  # Its elements are checked one by one below.
            matched = not (pattern.at_begin and start) and not (
                pattern.at_end and end < len(residues)
            )
        elif isinstance(motif.expression, Graph):
            matched = _accepts(motif.expression, residues[start:end])
        else:
            matched = end in _ends(motif.expression, residues, {start})
        _check(matched and start < end, f"{where} is not a match")
        for number, element in enumerate(motif.pattern.elements if motif.pattern else ()):
            low, high = occurrence.boundaries[number : number + 2]
            if element.instead and low == high == (
                0 if element.instead is Anchor.BEGIN else len(residues)
            ):
                continue
            if odd := residues[low:high].strip(element.letters):
                allowed -= sum(letter not in element.letters for letter in odd)
                _check(allowed >= 0, f"{where} is not a match")
            if not element.least <= high - low <= element.most:
                _check(False, f"{where} is misread")
            own = columns[low - start : high - start]
            if element.least == element.most and shared.setdefault(number, own) != own:
                _check(False, f"element {number + 1} of {where} is split")


def _accepts(graph: Graph, word: str) -> bool:
    def closed(states: set[int]) -> set[int]:
        while more := {q for p, letters, q in graph.edges if p in states and not letters} - states:
            states |= more
        return states

    states = closed({0})
    for letter in word:
        states = closed({q for p, letters, q in graph.edges if p in states and letter in letters})
    return not states.isdisjoint(graph.finals)


def _ends(expression: Expression, residues: str, starts: set[int]) -> set[int]:
    """Where matches of `expression` that begin at one of `starts` can end."""
    match expression:
        case Letters(letters):
            return {at + 1 for at in starts if at < len(residues) and residues[at] in letters}
        case Anchor():
            return starts & {0 if expression is Anchor.BEGIN else len(residues)}
        case Alternation(parts):
            return {end for part in parts for end in _ends(part, residues, starts)}
        case Concatenation(parts):
            for part in parts:
                starts = _ends(part, residues, starts)
            return starts
        case Repeat(body, least, most):
            for _ in range(least):
                starts = _ends(body, residues, starts)
            found, count = set(starts), least
            while starts and count != most:
                starts = _ends(body, residues, starts) - found
                found |= starts
                count += 1
            return found


def _check(condition: bool, fault: str) -> None:
    if not condition:
        raise VerificationError(f"the alignment failed its final check: {fault}")
