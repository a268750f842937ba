"""Matches a PROSITE pattern element by element, without backtracking."""

from collections.abc import Iterator
from itertools import accumulate

from recsa.motifs.expressions import Anchor
from recsa.motifs.positions import Track, members
from recsa.motifs.prosite import Element, Pattern
from recsa.sequences import ALPHABET, Span


def greedy_hits(pattern: Pattern, track: Track) -> Iterator[Span]:
    """Hits as PROSITE reports them: the greedy one of each start, unless inside an earlier one."""
    completions = _completions(pattern, track, track.everywhere)
    ranges = [
        (element, "" if element.is_fixed or not completions[0] else f"{rest:b}"[::-1])
        for element, rest in zip(pattern.elements, completions[1:], strict=True)
    ]
    covered = 0
    for start in members(completions[0]):
        end = start
        for element, rest in ranges:
            if rest:
                reach = track.residues[end : end + element.most]
                longest = len(reach) - len(reach.lstrip(element.letters))
                end = rest.rfind("1", end, end + longest + 1)
            else:
                end += element.most
        if end > max(start, covered):
            covered = end
            yield start, end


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


def _completions(pattern: Pattern, track: Track, ends: int) -> list[int]:
    """For each k, the positions from which the elements k onward can match up to one of `ends`."""
    found = [0] * (len(pattern.elements) + 1)
    found[-1] = rest = ends & track.ends if pattern.at_end else ends
    for k, element in reversed(list(enumerate(pattern.elements))):
        mask, shifted = track.mask(element.letters), rest
        if element.letters == ALPHABET:
            shifted >>= element.least
        else:
            for _ in range(element.least):
                shifted = shifted >> 1 & mask
        here = shifted
        for _ in range(element.most - element.least):
            shifted = shifted >> 1 & mask
            here |= shifted
        if element.instead:
            here |= rest & (track.ends if element.instead is Anchor.END else track.begins)
        if not here:
            break
        found[k] = rest = here
    if pattern.at_begin:
        found[0] &= track.begins
    return found
