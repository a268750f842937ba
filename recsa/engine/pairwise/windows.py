"""The stretches of sequence in which a motif's automaton has live states."""

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from recsa.engine.maxima.program import Subsets
from recsa.engine.motifs.automaton import Automaton
from recsa.engine.motifs.matches import Matches
from recsa.engine.motifs.positions import members
from recsa.engine.pairwise.corpus import Corpus
from recsa.engine.pairwise.packing import ragged_range
from recsa.runtime.compiled.arrays import ABSENT, Ints


class Step(NamedTuple):
    """Arriving at a position. Its live states are numbered from 0 and called *slots*."""

    predecessors: Subsets
    """For each slot, the slots of the position before that lead to it on this residue."""
    finals: tuple[bool, ...]


class Windows:
    """One motif's windows in the sequences that `matches` has.

    An initial state, where one is live, has slot 0. The arrays `step`, `start_line` and
    `end_line` have an entry for each position of the corpus.
    """

    def __init__(self, corpus: Corpus, matches: Mapping[int, Matches]) -> None:
        self.step = np.zeros(len(corpus.text), np.intp)
        self.start_line = np.full(len(corpus.text), ABSENT)
        self.end_line = np.full(len(corpus.text), ABSENT)
        self.counts = np.zeros(len(corpus.records), np.int64)
        self._numbers: dict[Step, int] = {}
        windows: list[list[int]] = []
        for sequence, found in sorted(matches.items()):
            begin = int(corpus.begins[sequence])
            self.start_line[np.add(found.starts, begin)] = range(len(found.starts))
            self.end_line[np.add(found.ends, begin)] = range(len(found.ends))
            own = self._read(found, begin)
            self.counts[sequence] = len(own)
            windows += own
        self.steps = list(self._numbers)
        self.offsets: Ints = np.cumsum(self.counts) - self.counts
        self.begins, self.lengths, self.widths = np.array(windows).T

    def steps_within(self, begins: Ints, lengths: Ints) -> tuple[list[Step], Ints]:
        """The distinct steps of some windows, and each position's index among them."""
        begins, distinct = np.unique(begins, return_index=True)
        window, offset = ragged_range(lengths[distinct] + 1)
        positions = begins[window] + offset
        step_at = np.empty(len(self.step), np.intp)
        numbers, step_at[positions] = np.unique(self.step[positions], return_inverse=True)
        return [self.steps[number] for number in numbers], step_at

    def _read(self, found: Matches, begin: int) -> list[list[int]]:
        """Fill in one sequence's steps; return each window's position, length and most slots."""
        automaton, residues = found.automaton, found.track.residues
        live = live_states(found)
        windows: list[list[int]] = []
        for position, here in sorted(live.items()):
            before, letter = live.get(position - 1, ()), residues[position - 1]
            step = step_between(automaton, before, letter, here, position == len(residues))
            self.step[begin + position] = self._numbers.setdefault(step, len(self._numbers))
            if any(step.predecessors):
                windows[-1][1:] = windows[-1][1] + 1, max(windows[-1][2], len(here))
            else:
                windows.append([begin + position, 0, len(here)])
        return windows


def live_states(found: Matches) -> dict[int, tuple[int, ...]]:
    """The states at each position that has any, in the order of their slots."""
    live = defaultdict(list)
    for state in sorted(
        range(found.automaton.size), key=lambda q: q != found.automaton.begin_state
    ):
        for position in members(found.live[state]):
            live[position].append(state)
    return {position: tuple(states) for position, states in live.items()}


@lru_cache(maxsize=2**14)
def step_between(
    automaton: Automaton, before: tuple[int, ...], letter: str, here: tuple[int, ...], at_end: bool
) -> Step:
    bit = {state: 1 << slot for slot, state in enumerate(before)}
    predecessors = tuple(
        sum({bit.get(p, 0) for p, letters in automaton.predecessors[q] if letter in letters})
        for q in here
    )
    finals = automaton.finals_at_end if at_end else automaton.finals
    return Step(predecessors, tuple(state in finals for state in here))
