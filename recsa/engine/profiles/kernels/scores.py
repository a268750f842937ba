"""How a profile's scores are laid out for the kernels.

Row p of each table has the scores of match position p, which row 0 lacks, and of the insert
position after it. An alignment starts (B), takes match (M), insert (I) and delete (D) steps, and
ends (E). It pays a transition score wherever one of these follows another.
"""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

STEP_NAMES = (
    *("B0", "B1", "E0", "E1", "D"),
    *(f"{before}{after}" for before in "BMID" for after in "MIDE"),
)
# Starting and ending, at an end of the sequence and inside it; and deleting the match position.
B0, B1, E0, E1, DELETE = range(5)
# The transitions from each state; add the state that they lead to.
FROM_B, FROM_M, FROM_I, FROM_D = 5, 9, 13, 17
TO_M, TO_I, TO_D, TO_E = range(4)

FORBIDDEN = -(2**15)
"""The format's `*`."""


class Tables(NamedTuple):
    steps: "NDArray[np.int16]"
    """(length + 1, STEP_NAMES)"""
    matches: "NDArray[np.int16]"
    inserts: "NDArray[np.int16]"
    """Both (length + 1, letters)."""
