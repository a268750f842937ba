"""Every way an ordered list of motifs can match a sequence, and the states live in between."""

import heapq
from collections.abc import Sequence

from recsa.errors import RecsaError, UnsatisfiableError, listing
from recsa.motifs.automaton import START, Automaton
from recsa.motifs.motif import Motif
from recsa.motifs.positions import Track, from_lowest, members
from recsa.sequences import Record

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


def locate(motifs: Sequence[Motif], record: Record) -> list[Matches]:
    """Match `motifs` in their order and without overlap, or raise `UnsatisfiableError`."""
    track = Track(record.residues)
    reached = _reach_in_order(motifs, track)
    if len(reached) < len(motifs):
        raise UnsatisfiableError(f"{record.name}: {_obstacle(motifs, track, len(reached))}")
    found, ends = [], track.everywhere
    for motif, states in zip(reversed(motifs), reversed(reached), strict=True):
        found.append(Matches(motif.automaton, track, states, ends))
        ends = (2 << found[-1].starts[-1]) - 1
    return found[::-1]


def fits(motifs: Sequence[Motif], track: Track) -> bool:
    """Whether `motifs` match in their order and without overlap."""
    return len(_reach_in_order(motifs, track)) == len(motifs)


def require(motifs: Sequence[Motif], records: Sequence[Record]) -> None:
    """Raise one `UnsatisfiableError` that names the sequences `motifs` do not fit."""
    failures: dict[str, list[str]] = {}
    for record in records:
        track = Track(record.residues)
        if (matched := len(_reach_in_order(motifs, track))) < len(motifs):
            failures.setdefault(_obstacle(motifs, track, matched), []).append(record.name)
    if failures:
        reasons = (f"{listing(names)}: {cause}" for cause, names in failures.items())
        raise UnsatisfiableError("; ".join(reasons))


def _obstacle(motifs: Sequence[Motif], track: Track, index: int) -> str:
    motif = motifs[index]
    if index and fits([motif], track):
        return (
            f"no match of the constraint {motif.name} after {motifs[index - 1].name}"
            " (constraints bind in the order given, without overlap)"
        )
    return f"no match of the constraint {motif.name}"


def _reach_in_order(motifs: Sequence[Motif], track: Track) -> list[list[int]]:
    """Where each state of each motif can be reached; stops before a motif that cannot finish."""
    result, starts = [], track.everywhere
    for motif in motifs:
        if motif.automaton.size * len(track.residues) > MAX_STATE_POSITIONS:
            raise RecsaError(
                f"the constraint {motif.name} has too many states ({motif.automaton.size:,})"
                f" for a sequence of {len(track.residues):,} residues"
            )
        reached = _forward(motif.automaton, track, starts)
        ends = _end_positions(motif.automaton, track, reached)
        if not ends:
            break
        result.append(reached)
        starts = track.everywhere & from_lowest(ends)
    return result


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
