import numpy as np
import pytest

from recsa.engine.merging.constants import LABEL_POSITIONS
from recsa.engine.merging.kernels.apart import best_merge
from recsa.engine.posteriors.kernels.bands import make_band
from recsa.engine.posteriors.kernels.sparse import Sparse
from recsa.engine.posteriors.kernels.subalignments import FIELDS, LABEL


def counts_of(profiles):
    """Each column has the label of its profile, or none for 0."""
    counts = np.zeros((len(profiles), FIELDS), np.float32)
    counts[:, LABEL] = [(x * LABEL_POSITIONS + k) * (x > 0) for k, x in enumerate(profiles)]
    return counts


@pytest.mark.parametrize("is_pinned", [False, True])
def test_unrelated_domains_share_no_column(is_pinned):
    rows, columns = np.repeat([0, 1, 0], [5, 12, 5]), np.repeat([0, 2, 0], [5, 12, 5])
    steps = np.arange(23, dtype=np.int32)
    diagonal = Sparse(steps, steps[:-1], np.full(22, 0.9, np.float32))
    marks = np.full(3, 10 if is_pinned else -1)
    band, apart = make_band(marks, marks, np.array([0, 3]), 22, 22), np.zeros((3, 3), bool)
    apart[1, 2] = apart[2, 1] = True
    to, others_to, _ = best_merge(diagonal, band, counts_of(rows), counts_of(columns), apart, 0.6)
    shared = set(to[rows == 1]) & set(others_to[columns == 2])
    assert shared == ({to[10]} if is_pinned else set())
    assert is_pinned or to[16] < others_to[5]
    assert to[[0, 4, 17, 21]].tolist() == others_to[[0, 4, 17, 21]].tolist()
    assert sorted({*to, *others_to}) == list(range(to[-1] + 1))
