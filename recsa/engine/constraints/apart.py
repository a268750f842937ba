"""Tells which of a family's domains are unrelated, so that merges can keep them apart."""

from collections.abc import Container, Mapping, Sequence
from itertools import combinations

import numpy as np

from recsa.core.scoring import default_scoring
from recsa.core.sequences import Record
from recsa.engine.constraints.kinship import Kinship
from recsa.engine.constraints.labels import positions_of, profiles_of
from recsa.engine.merging.constants import LEAST_BITS
from recsa.engine.posteriors.kernels.subalignments import (
    FIELDS,
    FIRST,
    LAST,
    LETTERS,
    ONWARD,
    PRESENT,
)
from recsa.engine.posteriors.model import bits_over_reversed, model_for
from recsa.runtime.compiled.arrays import Flags, Floats


def unrelated_domains(
    records: Sequence[Record],
    labels: Mapping[int, Floats],
    rivals: Container[tuple[int, int]],
    kinship: Kinship,
) -> Flags:
    """By two profiles' numbers: whether the family's copies of one fit those of the other hardly
    better than they do backwards.

    That misses distant homologs. So it counts only where the carriers are clearly related anyway,
    and these domains are not all that makes them a family.
    """
    joined = np.concatenate([[0], *(x[:, 0] for x in labels.values())])
    profiles = profiles_of(joined)
    codes = np.frombuffer(b"".join([b"\0", *(records[k].codes for k in labels)]), np.uint8)
    numbers = np.flatnonzero(np.bincount(profiles))[1:].tolist()
    apart = np.zeros((max(numbers, default=0) + 1,) * 2, bool)
    if len(numbers) < 2:
        return apart
    model, counts, carriers = model_for(default_scoring(), records), {}, {}
    owners = np.repeat([0, *labels], [1, *map(len, labels.values())])
    for number in numbers:
        is_its = profiles == number
        carriers[number] = np.unique(owners[is_its]).tolist()
        positions = np.unique(positions_of(joined[is_its]), return_inverse=True)[1]
        letters = np.zeros((positions.max() + 1, LETTERS), np.float32)
        np.add.at(letters, (positions, codes[is_its]), 1)
        counts[number] = _counts_of(letters)
    for a, b in combinations(numbers, 2):
        if (a, b) not in rivals and kinship.among_most(carriers[a], carriers[b]):
            apart[a, b] = apart[b, a] = bits_over_reversed(model, counts[a], counts[b]) < LEAST_BITS
    return apart


def _counts_of(letters: Floats) -> Floats:
    """The subalignment whose columns have so many of each letter."""
    counts = np.zeros((len(letters), FIELDS), np.float32)
    counts[:, :LETTERS], counts[:, PRESENT] = letters, letters.sum(axis=1)
    counts[:-1, ONWARD] = np.minimum(counts[:-1, PRESENT], counts[1:, PRESENT])
    counts[0, FIRST] = counts[-1, LAST] = counts[:, PRESENT].max()
    return counts
