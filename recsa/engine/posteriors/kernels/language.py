"""What a protein language model adds to a column's learned scores.

Its head gives each residue 28 numbers, which lengthen the network's vector, and four gap costs,
which add to the network's. A column pools those of its members.
"""

from recsa.engine.posteriors.constants import HEAD_GAP_SCALE
from recsa.engine.posteriors.kernels.network import DIMENSIONS, OUTPUTS
from recsa.engine.posteriors.kernels.subalignments import FIRST, LAST, PRESENT
from recsa.runtime.compiled.arrays import Floats
from recsa.runtime.compiled.cache import helper, inlined
from recsa.runtime.compiled.floats import LANES, all_lanes, lane_numbers, read, write, zero_table
from recsa.runtime.compiled.vectors import if_greater

HEAD_DIMENSIONS, HEAD_OPPOSED = 28, 2
"""Of a vector; and how many of its first numbers count with a negative sign."""
HEAD_OUTPUTS = HEAD_DIMENSIONS + OUTPUTS - DIMENSIONS
EMBEDDED = HEAD_OUTPUTS
"""After its sum of the outputs, a column has the weight of the members that have any."""
VECTOR_FIELDS = EMBEDDED + 1


@inlined
def has_vectors(counts: Floats, first: int) -> bool:
    """`first` is the field where they start, or 0 in a family that has none."""
    weight = 0.0
    for j in range(len(counts) if first else 0):
        weight += counts[j, first + EMBEDDED]
    return weight > 0


@helper
def with_vectors(learned: Floats, counts: Floats, first: int) -> Floats:
    """The network's `learned` scores, if there are any, and after them the head's vector.

    That is the mean of the members that have one, times the share of the column that is filled.
    """
    table, covering = zero_table(len(counts), OUTPUTS + HEAD_OUTPUTS), 0.0
    for j in range(len(counts)):
        covering += counts[j, FIRST]
        filled = counts[j, PRESENT] / max(covering, counts[j, PRESENT], 1e-30)
        covering -= counts[j, LAST]
        share = filled / max(counts[j, first + EMBEDDED], 1e-30)
        low, high = read(counts, j, first) * share, read(counts, j, first + LANES) * share
        write(table, j, OUTPUTS, low)
        write(table, j, OUTPUTS + LANES, high)
        costs = if_greater(lane_numbers(), DIMENSIONS - 1, high * HEAD_GAP_SCALE)
        write(table, j, 0, costs + (read(learned, j, 0) if len(learned) else all_lanes(0)))
    return table
