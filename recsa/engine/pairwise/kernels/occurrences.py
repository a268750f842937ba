"""Lists the occurrences of a motif where they are few."""

from typing import NamedTuple

import numpy as np

from recsa.runtime.compiled.arrays import Codes, Ints
from recsa.runtime.compiled.cache import inlined, kernel

NEVER, AT_THE_END, ANYWHERE = 0, 1, 2
TOO_MANY = -1

_STEPS_A_RESIDUE = 256


class Machine(NamedTuple):
    """An automaton. The transitions of the state q are ``first[q]`` to ``first[q + 1]``."""

    first: Ints
    targets: Ints
    letters: Ints
    """For each transition, a bit for each residue code that it reads."""
    accepts: Ints
    """For each state: `NEVER`, `AT_THE_END` of the sequence or `ANYWHERE`."""
    begin_state: int


@kernel
def list_occurrences(
    machine: Machine, text: Codes, edges: Ints, most: int, counts: Ints, spans: Ints
) -> int:
    """Write the start and end of every occurrence to `spans`, for the sequences whose `edges` in
    the `text` are given. Returns how many sequences there was room for.

    The `counts` get each one's number of them; or `TOO_MANY`, past the `most`, or once the search
    has stopped being linear.
    """
    scratch, filled = np.empty((3, len(machine.accepts)), np.int64), 0
    for k in range(len(edges)):
        if filled + most > len(spans):
            return k
        residues = text[edges[k, 0] : edges[k, 1]]
        counts[k] = _list_in(machine, residues, spans[filled : filled + most], scratch)
        filled += max(counts[k], 0)
    return len(edges)


@inlined
def _list_in(machine: Machine, residues: Codes, spans: Ints, scratch: Ints) -> int:
    current, following, entered_at = scratch[0], scratch[1], scratch[2]
    for state in range(len(entered_at)):
        entered_at[state] = -1
    count = steps = 0
    for start in range(len(residues)):
        current[0], size, end = machine.begin_state if start == 0 else 0, 1, start
        while size and end < len(residues):
            code, now, reached, accepts = residues[end], steps, 0, NEVER
            for k in range(size):
                for edge in range(machine.first[current[k]], machine.first[current[k] + 1]):
                    target = machine.targets[edge]
                    steps += 1
                    if machine.letters[edge] >> code & 1 and entered_at[target] != now:
                        entered_at[target], following[reached] = now, target
                        reached += 1
                        accepts = max(accepts, machine.accepts[target])
            for k in range(reached):
                current[k] = following[k]
            size, end = reached, end + 1
            if steps > _STEPS_A_RESIDUE * len(residues):
                return TOO_MANY
            if accepts == ANYWHERE or (accepts == AT_THE_END and end == len(residues)):
                if count == len(spans):
                    return TOO_MANY
                spans[count, 0], spans[count, 1] = start, end
                count += 1
    return count
