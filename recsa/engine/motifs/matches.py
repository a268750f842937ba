"""Every way an ordered list of motifs can match a sequence, and the states live in between."""

import heapq
from collections.abc import Sequence

from recsa.core.errors import RecsaError, UnsatisfiableError
from recsa.core.sequences import Record
from recsa.engine.motifs.automaton import START, Automaton
from recsa.engine.motifs.positions import Track, from_lowest, members
from recsa.engine.motifs.targets import Target

MAX_STATE_POSITIONS = 2**30


class Matches:
    """The occurrences of one motif that leave room for the motifs before and after it.

    ``live[q]`` holds the positions where the state q lies on such an occurrence: it can be
    reached from the left and can finish to the right.
    """

    def __init__(self, automaton: Automaton, track: Track, reached: list[int], ends: int) -> None:
        self.automaton = automaton
        self.track = track
        self.live = _backward(automaton, track, reached, ends)
        self.starts = list(members(_start_positions(automaton, self.live)))
        self.ends = list(members(_end_positions(automaton, track, reached) & ends))
        self._starts_of: dict[int, list[int]] = {}

    @property
    def is_anchored(self) -> bool:
        """Whether every start goes with every end, so that the automaton has nothing to decide."""
        return len(self.starts) == 1 or len(self.ends) == 1

    @property
    def live_count(self) -> int:
        """The number of live states, summed over all positions."""
        return sum(map(int.bit_count, self.live))

    def starts_of(self, end: int) -> list[int]:
        """Where the occurrences that end at `end`, one of `ends`, start."""
        if self.is_anchored:
            return self.starts
        if end not in self._starts_of:
            live = _backward(self.automaton, self.track, self.live, 1 << end)
            self._starts_of[end] = list(members(_start_positions(self.automaton, live)))
        return self._starts_of[end]


def locate(targets: Sequence[Target], record: Record) -> list[Matches]:
    """Match `targets` in their order and without overlap, or raise `UnsatisfiableError`."""
    track = Track(record.residues)
    if cause := obstacle(targets, track):
        raise UnsatisfiableError(f"{record.name}: {cause}")
    reached, starts = [], track.everywhere
    for target in targets:
        states, ends = _reach(target, track, starts)
        reached.append((states, ends))
        starts = track.everywhere & from_lowest(ends)
    found, allowed = [], track.everywhere
    for target, (states, ends) in zip(reversed(targets), reversed(reached), strict=True):
        found.append(Matches(target.automaton, track, states, ends & allowed))
        allowed = (2 << found[-1].starts[-1]) - 1
    return found[::-1]


def fits(targets: Sequence[Target], track: Track) -> bool:
    """Whether `targets` match in their order and without overlap."""
    return _count_met(targets, track) == len(targets)


def obstacle(targets: Sequence[Target], track: Track) -> str | None:
    """Why `targets` do not fit; None if they do."""
    index = _count_met(targets, track)
    if index == len(targets):
        return None
    missing = f"no match of the constraint {targets[index].name}"
    if not fits([targets[index]], track):
        return missing
    rule = "constraints bind in the order given, without overlap"
    return f"{missing} after {targets[index - 1].name} ({rule})"


def _count_met(targets: Sequence[Target], track: Track) -> int:
    free_from = 0
    for count, target in enumerate(targets):
        if target.span:
            end = target.span[1] if target.span[0] >= free_from else -1
        else:
            _, ends = _reach(target, track, track.everywhere >> free_from << free_from)
            end = (ends & -ends).bit_length() - 1
        if end < 0:
            return count
        free_from = end
    return len(targets)


def _reach(target: Target, track: Track, starts: int) -> tuple[list[int], int]:
    """Where each state can be reached from one of `starts`, and where a match can end."""
    automaton = target.automaton
    if automaton.size * len(track.residues) > MAX_STATE_POSITIONS:
        raise RecsaError(
            f"the constraint {target.name} has too many states ({automaton.size:,})"
            f" for a sequence of {len(track.residues):,} residues"
        )
    start, end = (1 << edge for edge in target.span) if target.span else (-1, -1)
    reached = _forward(automaton, track, starts & start)
    return reached, _end_positions(automaton, track, reached) & end


def _start_positions(automaton: Automaton, states: list[int]) -> int:
    return states[START] | states[automaton.begin_state]


def _end_positions(automaton: Automaton, track: Track, states: list[int]) -> int:
    ends = 0
    for state in automaton.finals_at_end:
        ends |= states[state] if state in automaton.finals else states[state] & track.ends
    return ends


def _forward(automaton: Automaton, track: Track, starts: int) -> list[int]:
    reached = [0] * automaton.size
    reached[START] = starts & ~track.begins
    reached[automaton.begin_state] |= starts & track.begins
    queue = sorted({START, automaton.begin_state})
    waiting = set(queue)
    while queue:
        waiting.remove(state := heapq.heappop(queue))
        for target, letters in automaton.successors[state]:
            grown = reached[target] | (reached[state] & track.mask(letters)) << 1
            if grown != reached[target]:
                reached[target] = grown
                if target not in waiting:
                    waiting.add(target)
                    heapq.heappush(queue, target)
    return reached


def _backward(automaton: Automaton, track: Track, reached: list[int], ends: int) -> list[int]:
    """The part of `reached` from which a match can finish at one of `ends`."""
    live = [0] * automaton.size
    for state in automaton.finals_at_end:
        live[state] = reached[state] & (ends if state in automaton.finals else ends & track.ends)
    waiting = set(automaton.finals_at_end)
    queue = sorted(-state for state in waiting)
    while queue:
        waiting.remove(state := -heapq.heappop(queue))
        for source, letters in automaton.predecessors[state]:
            grown = live[source] | live[state] >> 1 & track.mask(letters) & reached[source]
            if grown != live[source]:
                live[source] = grown
                if source not in waiting:
                    waiting.add(source)
                    heapq.heappush(queue, -source)
    return live
