"""Checks a finished alignment against the guarantee, from its rows alone.

This shares no matching or merging code with the aligner: motifs are re-matched on their elements
or syntax tree, and columns are counted in the text of the rows.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import accumulate, groupby, pairwise
from typing import Any

import numpy as np

from recsa.core.rows import as_matrix
from recsa.core.sequences import GAP, Record, Span
from recsa.engine.constraints.selection import Constraint
from recsa.engine.motifs.expressions import (
    Alternation,
    Anchor,
    Concatenation,
    Expression,
    Graph,
    Letters,
    Repeat,
)
from recsa.engine.motifs.occurrences import Occurrence
from recsa.engine.motifs.prosite import Pattern

Claim = tuple[Constraint, Span, Mapping[int, Occurrence]]
"""A constraint, its block of columns and each carrier's occurrence."""

_ROWS_AT_ONCE = 4096


class VerificationError(AssertionError):
    """An alignment breaks the guarantee. This is a fault in recsa, not in its input."""


def verify(records: Sequence[Record], rows: Sequence[str], claims: Sequence[Claim]) -> None:
    """Raise `VerificationError` unless the rows spell the sequences and every claim holds."""
    _check(len(rows) == len(records), "the number of rows is not the number of sequences")
    for record, row, residues in zip(records, rows, _ungapped(rows), strict=True):
        if len(row) != len(rows[0]) or residues != record.residues:
            _check(len(row) == len(rows[0]), f"the row of {record.name} has a different length")
            _check(False, f"the residues of {record.name} changed")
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


def verify_copies(rows: Sequence[str], fixed: Collection[int]) -> None:
    """Identical sequences have identical rows. Only those `fixed` by the user may differ."""
    sequences = [residues.upper() for residues in _ungapped(rows)]
    allowed: dict[str, set[str]] = {}
    for k in fixed:
        allowed.setdefault(sequences[k], set()).add(rows[k].upper())
    first_rows: dict[str, str] = {}
    for k, (residues, row) in enumerate(zip(sequences, rows, strict=True)):
        if k not in fixed:
            first = first_rows.setdefault(residues, row)
            is_alike = first is row or first.upper() == row.upper()
            if not is_alike or (residues in allowed and row.upper() not in allowed[residues]):
                _check(False, f"row {k + 1} is not its copy's")


def verify_given(rows: Sequence[str], given: Sequence[str], sizes: Sequence[int]) -> None:
    """The first rows are the `given` ones, which are alignments of so many rows each. Every one of
    these keeps its columns, but for empty ones.
    """

    def filled(some: Sequence[str]) -> bytes:
        matrix = as_matrix(some)
        return matrix[:, (matrix != ord(GAP)).any(axis=0)].tobytes()

    for number, (start, stop) in enumerate(pairwise(accumulate(sizes, initial=0)), 1):
        is_kept = start == stop or filled(rows[start:stop]) == filled(given[start:stop])
        _check(is_kept, f"given alignment {number} has changed")


def _ungapped(rows: Sequence[str]) -> Iterator[str]:
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        text = " ".join(rows[start : start + _ROWS_AT_ONCE]).encode()
        yield from text.translate(None, GAP.encode()).decode().split(" ")


def _verify_block(records: Sequence[Record], rows: Sequence[str], claim: Claim) -> None:
    constraint, _, occurrences = claim
    carriers = sorted(occurrences)
    _check(carriers == [*constraint.carriers], f"{constraint.motif.name} has other carriers")
    shared: dict[tuple[int, int], int] = {}
    for start in range(0, len(carriers), _ROWS_AT_ONCE):
        some = _Block(records, rows, claim, carriers[start : start + _ROWS_AT_ONCE])
        if constraint.motif.pattern:
            some.verify_elements(constraint.motif.pattern, shared)
        else:
            some.verify_matches(constraint.motif.expression)


class _Block:
    """A constraint's columns in some of its carriers. Making one checks that they hold the
    spans.
    """

    def __init__(
        self, records: Sequence[Record], rows: Sequence[str], claim: Claim, carriers: list[int]
    ) -> None:
        constraint, (first, stop), occurrences = claim
        self._name, self._records = constraint.motif.name, [records[k] for k in carriers]
        self._allowed = np.array([constraint.mismatches.get(k, 0) for k in carriers])
        self._boundaries = np.array([occurrences[k].boundaries for k in carriers])
        spans = self._boundaries[:, [0, -1]]
        text = "".join([rows[k][first:stop] for k in carriers]).upper().encode()
        _check(len(text) == len(carriers) * (stop - first), f"{self._name} lies outside the rows")
        characters = np.frombuffer(text, np.uint8)
        filled = np.flatnonzero(characters != ord(GAP))
        self._letters = characters[filled]
        self._owners, self._columns = np.divmod(filled, stop - first)

        before = np.array([first - rows[k].count(GAP, 0, first) for k in carriers])
        after = before + np.bincount(self._owners, minlength=len(carriers))
        self._all((np.c_[before, after] == spans).all(axis=1), "the block is not exactly {}")
        if constraint.spans:
            settled = np.array([constraint.spans.get(k) or occurrences[k].span for k in carriers])
            self._all((settled == spans).all(axis=1), "{} has moved")
        self._all(spans[:, 0] < spans[:, 1], "{} is not a match")

    def verify_matches(self, expression: Expression | Graph) -> None:
        def matches(record: Record, start: int, end: int) -> bool:
            if isinstance(expression, Graph):
                return _accepts(expression, record.residues[start:end].upper())
            return end in _ends(expression, record.residues.upper(), {start})

        starts, ends = self._boundaries[:, [0, -1]].T.tolist()
        self._all(np.array(list(map(matches, self._records, starts, ends))), "{} is not a match")

    def verify_elements(self, pattern: Pattern, shared: dict[tuple[int, int], int]) -> None:
        """`shared` has the column of each residue of a fixed element, as far as that is known."""
        boundaries, lengths = self._boundaries, np.diff(self._boundaries)
        ends = {Anchor.BEGIN: 0, Anchor.END: np.array([len(x.residues) for x in self._records])}
        self._all((boundaries[:, 0] == 0) | (not pattern.at_begin), "{} is not a match")
        self._all(
            (boundaries[:, -1] == ends[Anchor.END]) | (not pattern.at_end), "{} is not a match"
        )
        self._all((lengths >= 0).all(axis=1), "{} is misread")
        is_odd = np.array([[chr(x) not in e.letters for x in range(128)] for e in pattern.elements])
        elements = np.tile(np.arange(len(is_odd)), len(lengths)).repeat(lengths.ravel())
        missed = np.bincount(self._owners, is_odd[elements, self._letters], len(lengths))
        self._all(missed <= self._allowed, "{} is not a match")
        starts = (np.cumsum(lengths) - lengths.ravel()).reshape(lengths.shape)
        for number, element in enumerate(pattern.elements):
            length = lengths[:, number]
            is_there = (element.least <= length) & (length <= element.most)
            is_end = element.instead and (length == 0) & (
                boundaries[:, number] == ends[element.instead]
            )
            self._all(is_there | (False if is_end is None else is_end), "{} is misread")
            for k in range(element.most if element.least == element.most and is_there.any() else 0):
                columns = self._columns.take(starts[:, number] + k, mode="clip")
                usual = shared.setdefault((number, k), columns[is_there.argmax()])
                self._all(~is_there | (columns == usual), f"element {number + 1} of {{}} is split")

    def _all(self, holds: Any, fault: str) -> None:
        if not holds.all():
            _check(False, fault.format(f"{self._name} in {self._records[holds.argmin()].name}"))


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
