"""Matches a PROSITE pattern element by element, without backtracking."""

from collections.abc import Iterator

from recsa.motifs.expressions import Anchor
from recsa.motifs.positions import Track, members
from recsa.motifs.prosite import Pattern
from recsa.sequences import Span


def start_positions(pattern: Pattern, track: Track) -> int:
    """Where matches of `pattern` start."""
    return _completions(pattern, track, track.everywhere)[0]


def greedy_hits(pattern: Pattern, track: Track) -> Iterator[Span]:
    """Hits as PROSITE reports them: the greedy one of each start, unless inside an earlier one."""
    completions = _completions(pattern, track, track.everywhere)
    covered = 0
    for start in members(completions[0]):
        end = _boundaries(pattern, track, completions, start)[-1]
        if end > max(start, covered):
            covered = end
            yield start, end


def element_boundaries(pattern: Pattern, track: Track, span: Span) -> list[int]:
    """Where each element of the occurrence `span` starts, and where the last one ends.

    Where the occurrence can be read in several ways, earlier ranges take as much as they can.
    """
    return _boundaries(pattern, track, _completions(pattern, track, 1 << span[1]), span[0])


def _completions(pattern: Pattern, track: Track, ends: int) -> list[int]:
    """For each k, the positions from which the elements k onward can match up to one of `ends`."""
    found = [0] * (len(pattern.elements) + 1)
    found[-1] = rest = ends & track.ends if pattern.at_end else ends
    for k, element in reversed(list(enumerate(pattern.elements))):
        mask, shifted = track.mask(element.letters), rest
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


def _boundaries(pattern: Pattern, track: Track, completions: list[int], start: int) -> list[int]:
    boundaries = [start]
    for element, rest in zip(pattern.elements, completions[1:], strict=True):
        at = boundaries[-1]
        if element.least == element.most and not element.instead:
            boundaries.append(at + element.most)
            continue
        reach = track.residues[at : at + element.most]
        longest = len(reach) - len(reach.lstrip(element.letters))
        boundaries.append(at + (rest >> at & (2 << longest) - 1).bit_length() - 1)
    return boundaries
