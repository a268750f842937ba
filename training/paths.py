"""Sums over all paths of recsa's pair hidden Markov model, with what the gradient needs.

Unlike recsa's own kernel, this also gives how often each gap cost is expected to be paid.
"""

import numba
import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.float64]

# A side's factors, for each column: of entering, crossing and leaving a short and a long gap of
# its own columns; of having the other side's gap after it; and of starting and finishing there.
ENTER, CROSS, LEAVE, SPLIT, START, FINISH, FACTORS = 0, 2, 4, 6, 7, 8, 9


@numba.njit(fastmath=True, nogil=True)
def expectations(odds: Table, rows: Table, columns: Table) -> tuple[Table, Table, Table]:
    """The posterior of each match, and the expected uses of each side's factors."""
    height, width = odds.shape
    match, scales = np.zeros((height + 1, width + 1)), np.ones(height + 1)
    down, right = np.zeros((height + 1, width + 1, 2)), np.zeros((height + 1, width + 1, 2))
    above, here = np.zeros(width + 1), np.zeros(width + 1)
    logs, endings = np.zeros(height + 1), np.zeros(height + 1)
    # Row i is stored times exp(-logs[i]); `scales[i]` leads from the row before to it.
    for i in range(1, height + 1):
        row, scale = rows[i - 1], scales[i - 1]
        logs[i] = logs[i - 1] - np.log(scale)
        start, peak = row[START] * np.exp(-logs[i]), 1e-200
        for j in range(1, width + 1):
            column = columns[j - 1]
            total = match[i, j] = (above[j - 1] * scale + start * column[START]) * odds[
                i - 1, j - 1
            ]
            endings[i] += total * column[FINISH] * row[FINISH]
            for k in range(2):
                opened = match[i - 1, j] * row[ENTER + k] * column[SPLIT]
                down[i, j, k] = (down[i - 1, j, k] + opened) * row[CROSS + k] * scale
                opened = match[i, j - 1] * column[ENTER + k] * row[SPLIT]
                right[i, j, k] = (right[i, j - 1, k] + opened) * column[CROSS + k]
                total += down[i, j, k] * row[LEAVE + k] + right[i, j, k] * column[LEAVE + k]
            here[j], peak = total, max(peak, total)
        scales[i] = 1 / peak
        above, here = here, above
    top = logs.max()
    whole = top + np.log((endings * np.exp(logs - top)).sum())

    posteriors = np.empty((height, width))
    row_uses, column_uses = np.zeros((height, FACTORS)), np.zeros((width, FACTORS))
    below, entering = np.zeros(width + 2), np.zeros(width + 2)
    onward, along = np.zeros((width + 1, 2)), np.zeros(2)
    for i in range(height, 0, -1):
        row, next_row, scale = rows[i - 1], rows[min(i, height - 1)], scales[i]
        finish = row[FINISH] * np.exp(min(logs[i] - whole, 300))
        along[:] = 0
        for j in range(width, 0, -1):
            column, next_column = columns[j - 1], columns[min(j, width - 1)]
            diagonal = below[j + 1] * scale
            after = diagonal + finish * column[FINISH]
            for k in range(2):
                gap = onward[j, k] * next_row[CROSS + k] * scale
                opened = gap * next_row[ENTER + k] * column[SPLIT]
                onward[j, k] = gap + diagonal * row[LEAVE + k]
                row_uses[min(i, height - 1), ENTER + k] += match[i, j] * opened
                column_uses[j - 1, SPLIT] += match[i, j] * opened
                row_uses[i - 1, CROSS + k] += down[i, j, k] * onward[j, k]
                row_uses[i - 1, LEAVE + k] += down[i, j, k] * diagonal * row[LEAVE + k]
                after += opened
                gap = along[k] * next_column[CROSS + k]
                opened = gap * next_column[ENTER + k] * row[SPLIT]
                along[k] = gap + diagonal * column[LEAVE + k]
                column_uses[min(j, width - 1), ENTER + k] += match[i, j] * opened
                row_uses[i - 1, SPLIT] += match[i, j] * opened
                column_uses[j - 1, CROSS + k] += right[i, j, k] * along[k]
                column_uses[j - 1, LEAVE + k] += right[i, j, k] * diagonal * column[LEAVE + k]
                after += opened
            posteriors[i - 1, j - 1] = match[i, j] * after
            entering[j] = after * odds[i - 1, j - 1]
        below, entering = entering, below
    return posteriors, row_uses, column_uses
