"""Reads an occurrence of a PROSITE pattern element by element."""

from collections.abc import Iterator
from itertools import accumulate

from recsa.core.sequences import Span
from recsa.engine.motifs.expressions import Anchor
from recsa.engine.motifs.prosite import Element, Pattern


def read_occurrence(pattern: Pattern, residues: str, span: Span) -> tuple[tuple[int, ...], int]:
    """Where each element of an occurrence starts and the last ends; and its fewest mismatches.

    Where the occurrence can be read in several ways, earlier ranges take as much as they can.
    """
    start, end = span
    if all(element.is_fixed for element in pattern.elements):
        edges = tuple(accumulate((element.most for element in pattern.elements), initial=start))
        pieces = zip(pattern.elements, edges, edges[1:], strict=False)
        return edges, sum(x not in e.letters for e, i, j in pieces for x in residues[i:j].upper())
    # From each position: the fewest mismatches to the end, and the boundaries on the way.
    readings: dict[int, tuple[int, tuple[int, ...]]] = {end: (0, (end,))}
    for element in reversed(pattern.elements):
        earlier: dict[int, tuple[int, tuple[int, ...]]] = {}
        for stop, (missed, boundaries) in sorted(readings.items(), reverse=True):
            for at, own in _beginnings(element, residues, start, stop):
                if at not in earlier or missed + own < earlier[at][0]:
                    earlier[at] = missed + own, (at, *boundaries)
        readings = earlier
    mismatches, boundaries = readings[start]
    return boundaries, mismatches


def _beginnings(
    element: Element, residues: str, first: int, stop: int
) -> Iterator[tuple[int, int]]:
    """Where `element` can begin if it ends at `stop`, each with its mismatches."""
    if element.instead and stop == (len(residues) if element.instead is Anchor.END else 0):
        yield stop, 0
    missed = 0
    for length in range(min(element.most, stop - first) + 1):
        missed += length > 0 and residues[stop - length].upper() not in element.letters
        if length >= element.least:
            yield stop - length, missed
