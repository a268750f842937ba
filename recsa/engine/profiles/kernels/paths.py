"""A profile's best alignment in a sequence, by the recurrence of `bounds` in 64 bits.

Among equals it takes the first end in the sequence, and then in the profile; and at each step a
start before a deletion, a match and an insert. So does PROSITE's own scanner.
"""

import numpy as np
from numpy.typing import NDArray

from recsa.engine.profiles.kernels.scores import (
    B0,
    B1,
    DELETE,
    E0,
    E1,
    FORBIDDEN,
    FROM_B,
    FROM_D,
    FROM_I,
    FROM_M,
    TO_D,
    TO_E,
    TO_I,
    TO_M,
    Tables,
)
from recsa.runtime.compiled.arrays import ABSENT, Codes, Ints
from recsa.runtime.compiled.cache import helper, inlined, kernel

NO_SCORE = -(2**50)

# A score is held times four, with the step that led to it in the two low bits, so that one maximum
# gives both. The higher step wins a tie.
_INSERTED, _MATCHED, _DELETED, _STARTED = range(4)
_STEP = 3


@kernel
def best_alignment(
    tables: Tables, codes: Codes, taken: NDArray[np.bool_], first: int, last: int
) -> tuple[int, int, int, Ints]:
    """Its score, its start and end in the sequence, and each match position's residue or `ABSENT`.

    The match positions `first` to `last`, and the inserts between, get no residue that is `taken`.
    """
    size, length = len(tables.steps), len(codes)
    steps = np.empty(tables.steps.shape, np.int64)
    for p in range(size):
        for k in range(len(steps[p])):
            steps[p, k] = _widened(tables.steps[p, k])
    pointers, onward = np.empty((length + 1, size), np.uint8), np.empty((size, 2), np.int64)
    for p in range(size):
        onward[p, 0] = onward[p, 1] = NO_SCORE
    best, best_j, best_p = NO_SCORE, 0, 0
    for j in range(length + 1):
        letter, is_taken = (codes[j - 1], taken[j - 1]) if j else (0, False)
        begin, end = B1 if j else B0, E1 if j < length else E0
        diagonal = deleting = NO_SCORE
        p = 0
        while p < size:
            if p == first + 1 < last and is_taken and j < length and taken[j]:
                # Nothing gets through here, or gains by trying.
                for skipped in range(p, last):
                    onward[skipped, 0] = onward[skipped, 1] = NO_SCORE
                p, diagonal, deleting = last, NO_SCORE, NO_SCORE
            here = steps[p]
            matched = diagonal + _widened(tables.matches[p, letter]) + _MATCHED
            inserted = onward[p, 1] + _widened(tables.inserts[p, letter]) + _INSERTED
            if is_taken and first <= p <= last:
                matched, inserted = NO_SCORE, NO_SCORE if p < last else inserted
            deleted, started = deleting + here[DELETE] + _DELETED, here[begin] + _STARTED
            m = _best(here, TO_M, started, matched, inserted, deleted)
            i = _best(here, TO_I, started, matched, inserted, deleted)
            d = _best(here, TO_D, started, matched, inserted, deleted)
            e = _best(here, TO_E, NO_SCORE, matched, inserted, deleted)
            pointers[j, p] = m & _STEP | (i & _STEP) << 2 | (d & _STEP) << 4 | (e & _STEP) << 6
            diagonal, deleting = onward[p, 0], d & ~_STEP
            onward[p, 0], onward[p, 1] = m & ~_STEP, i & ~_STEP
            if j and (e & ~_STEP) + here[end] > best:
                best, best_j, best_p = (e & ~_STEP) + here[end], j, p
            p += 1
    residues = np.empty(size - 1, np.int64)
    for p in range(size - 1):
        residues[p] = ABSENT
    if best < NO_SCORE // 2:
        return NO_SCORE, 0, 0, residues
    return best >> 2, _trace(pointers, best_j, best_p, residues), best_j, residues


@inlined
def _widened(score: int) -> int:
    return NO_SCORE if score == FORBIDDEN else 4 * int(np.int64(score))


@inlined
def _best(steps: Ints, to: int, started: int, matched: int, inserted: int, deleted: int) -> int:
    by_gap = max(inserted + steps[FROM_I + to], deleted + steps[FROM_D + to])
    return max(
        max(started + steps[FROM_B + to], matched + steps[FROM_M + to]), max(by_gap, NO_SCORE)
    )


@helper
def _trace(pointers: NDArray[np.uint8], j: int, p: int, residues: Ints) -> int:
    """Fill in `residues`, and return the alignment's start."""
    state = TO_E
    while True:
        step = pointers[j, p] >> 2 * state & _STEP
        if step == _STARTED:
            return j
        if step == _MATCHED:
            residues[p - 1], j, p, state = j - 1, j - 1, p - 1, TO_M
        elif step == _INSERTED:
            j, state = j - 1, TO_I
        else:
            p, state = p - 1, TO_D
