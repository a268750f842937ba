"""Lists the occurrences of a motif where they are few."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.compiled.cache import kernel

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
def list_occurrences(machine: Machine, residues: NDArray[np.uint8], spans: Ints) -> int:
    """Write the start and end of every occurrence to `spans`, and return their number.

    Returns `TOO_MANY` if they do not fit, or once the search has stopped being linear.
    """
    states = len(machine.accepts)
    current, following = np.empty(states, np.int64), np.empty(states, np.int64)
    entered_at = np.empty(states, np.int64)
    for state in range(states):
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
