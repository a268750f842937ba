"""Checks a finished alignment against the guarantee, from its rows alone.

This shares no matching or merging code with the aligner: motifs are re-matched on their elements
or syntax tree, and columns are counted in the text of the rows.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, groupby, pairwise
from typing import Any

import numpy as np

from recsa.core.flat import Spans, ranges
from recsa.core.members import Sequences
from recsa.core.rows import PlacedRows, as_matrix, matrix_of, row_chunks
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
from recsa.engine.motifs.occurrences import Occurrence, Occurrences
from recsa.engine.motifs.prosite import Pattern
from recsa.runtime.compiled.arrays import Codes, Ints
from recsa.runtime.parallel import Workers

Claim = tuple[Constraint, Span, Mapping[int, Occurrence]]
"""A constraint, its block of columns and each carrier's occurrence."""

_Tabled = tuple[Constraint, Span, Occurrences]

_LOWER_CASE = 32
"""The bit that makes it. A gap and a stop have it already."""


class VerificationError(AssertionError):
    """An alignment breaks the guarantee. This is a fault in recsa, not in its input."""


def verify(
    records: Sequence[Record],
    rows: Sequence[str],
    claims: Sequence[Claim],
    workers: Workers | None = None,
) -> None:
    """Raise `VerificationError` unless the rows spell the sequences and every claim holds."""
    family, free_from = Sequences.of(records), 0
    _check(len(rows) == len(family), "the number of rows is not the number of sequences")
    for k, row in enumerate(() if isinstance(rows, PlacedRows) else rows):
        _check(len(row) == len(rows[0]), f"the row of {family.names[k]} has a different length")
    tabled = [
        (replace(x, spans=Spans.of(x.spans)), block, Occurrences.of(own))
        for x, block, own in claims
    ]
    for _, group in groupby(enumerate(tabled), lambda x: x[1][0].shared_site or -x[0]):
        at_site, is_bound = [claim for _, claim in group], np.zeros(len(rows), bool)
        for constraint, (first, stop), occurrences in at_site:
            name, carriers = constraint.motif.name, occurrences.sequences
            _check(free_from <= first < stop, f"{name} overlaps or precedes the block before it")
            _check(stop <= len(rows[0]), f"{name} lies outside the rows")
            is_shared = is_bound[carriers].any()
            _check(not is_shared, f"{name} shares its site and a carrier with another")
            _check(carriers.tolist() == [*constraint.carriers], f"{name} has other carriers")
            is_bound[carriers] = True
        free_from = max(stop for _, (_, stop), _ in at_site)

    shared: list[dict[tuple[int, int], int]] = [{} for _ in claims]

    def verify_some(some: Ints) -> None:
        text = _Text(family, some, matrix_of(rows, some))
        for claim, its_columns in zip(tabled, shared, strict=True):
            _verify_block(text, claim, its_columns)

    list((workers or Workers(1)).map(verify_some, row_chunks(rows)))


def verify_copies(
    rows: Sequence[str], fixed: Collection[int], residues: Sequence[str] | None = None
) -> None:
    """Identical sequences have identical rows. Only those `fixed` by the user may differ.

    `residues` has those of the rows, if `verify` has found them right.
    """
    sequences = residues or [row.replace(GAP, "") for row in rows]
    if not all(map(str.isupper, sequences)):
        sequences = list(map(str.upper, sequences))
    allowed: dict[str, set[str]] = {}
    for k in fixed:
        allowed.setdefault(sequences[k], set()).add(rows[k].upper())
    free = np.delete(np.arange(len(rows)), list(fixed))
    keys, leaders = list(map(sequences.__getitem__, free.tolist())), np.arange(len(rows))
    first_of: dict[str, int] = {}
    leaders[free] = list(map(first_of.setdefault, keys, free.tolist()))
    for key in allowed.keys() & first_of.keys():
        k = first_of[key]
        _check(rows[k].upper() in allowed[key], f"row {k + 1} is not its copy's")
    for some in row_chunks(rows, np.flatnonzero(leaders != np.arange(len(rows)))):
        ours, theirs = (matrix_of(rows, x) | _LOWER_CASE for x in (some, leaders[some]))
        is_alike = (ours == theirs).all(axis=1)
        _check(is_alike.all(), f"row {some[is_alike.argmin()] + 1} is not its copy's")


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


class _Text:
    """Some consecutive rows. Making one checks that they spell their sequences."""

    def __init__(self, family: Sequences, some: Ints, matrix: Codes) -> None:
        self.family, self.first, self.stop = family, int(some[0]), int(some[-1]) + 1
        self.width, self.cells = matrix.shape[1], np.flatnonzero(matrix.ravel() != ord(GAP))
        """The places of the residues, if the rows follow each other."""
        self.letters = matrix.ravel()[self.cells]
        self.begins = self.cells.searchsorted(np.arange(len(some) + 1) * self.width)
        residues = family.residues[self.first : self.stop]
        has_lengths = (np.diff(self.begins) == family.lengths[some]).all()
        if not has_lengths or self.letters.tobytes() != "".join(residues).encode():
            spelled = (row.tobytes().decode().replace(GAP, "") for row in matrix)
            k = next(k for k, x, y in zip(some, spelled, residues, strict=True) if x != y)
            _check(False, f"the residues of {family.names[k]} changed")


def _verify_block(text: _Text, claim: _Tabled, shared: dict[tuple[int, int], int]) -> None:
    constraint, block, occurrences = claim
    some = slice(*occurrences.sequences.searchsorted([text.first, text.stop]))
    if some.start == some.stop:
        return
    found = _Block(
        text, constraint, block, occurrences.sequences[some], occurrences.boundaries[some]
    )
    if constraint.motif.pattern:
        found.verify_elements(constraint.motif.pattern, shared)
    else:
        found.verify_matches(constraint.motif.expression)


class _Block:
    """A constraint's columns in some of its carriers. Making one checks that they hold the
    spans.
    """

    def __init__(
        self, text: _Text, constraint: Constraint, block: Span, carriers: Ints, boundaries: Ints
    ) -> None:
        self._name, self._family, self._carriers = constraint.motif.name, text.family, carriers
        missed, self._boundaries = constraint.mismatches, boundaries
        self._allowed = np.array([missed.get(k, 0) for k in carriers.tolist()] if missed else 0)
        rows, spans = carriers - text.first, boundaries[:, [0, -1]]
        edges = text.cells.searchsorted(rows[:, None] * text.width + block)
        self._all(
            (edges - text.begins[rows, None] == spans).all(axis=1), "the block is not exactly {}"
        )
        lengths = edges[:, 1] - edges[:, 0]
        inside, self._owners = ranges(edges[:, 0], lengths), np.arange(len(rows)).repeat(lengths)
        self._letters = np.frombuffer(text.letters[inside].tobytes().upper(), np.uint8)
        self._columns = text.cells[inside] - rows[self._owners] * text.width

        settled, has_stayed = Spans.of(constraint.spans), np.ones(len(rows), bool)
        some = slice(*settled.sequences.searchsorted([text.first, text.stop]))
        theirs = Spans(settled.sequences[some], settled.rows[some]).copied(
            np.arange(len(rows)), carriers
        )
        has_stayed[theirs.sequences] = (theirs.rows == spans[theirs.sequences]).all(axis=1)
        self._all(has_stayed, "{} has moved")
        self._all(spans[:, 0] < spans[:, 1], "{} is not a match")

    def verify_matches(self, expression: Expression | Graph) -> None:
        def matches(k: int, start: int, end: int) -> bool:
            residues = self._family.residues[k].upper()
            if isinstance(expression, Graph):
                return _accepts(expression, residues[start:end])
            return end in _ends(expression, residues, {start})

        starts, ends = self._boundaries[:, [0, -1]].T.tolist()
        self._all(np.array(list(map(matches, self._carriers, starts, ends))), "{} is not a match")

    def verify_elements(self, pattern: Pattern, shared: dict[tuple[int, int], int]) -> None:
        """`shared` has the column of each residue of a fixed element, as far as that is known."""
        boundaries, lengths = self._boundaries, np.diff(self._boundaries)
        ends = {Anchor.BEGIN: 0, Anchor.END: self._family.lengths[self._carriers]}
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
            _check(
                False,
                fault.format(
                    f"{self._name} in {self._family.names[self._carriers[holds.argmin()]]}"
                ),
            )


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
