"""Which families share jobs.

A family's batch is a prefix of the hash of its name, made longer until the batch is small enough.
Adding or changing a family therefore touches no batch but its own.
"""

import hashlib
from collections.abc import Iterator, Sequence

from recsa.pipeline.families import Family
from recsa.pipeline.resources import CELLS_A_SECOND

_FEW_RESIDUES, _FEW_BITS = 400_000, 4
"""A batch's jobs take about three seconds to start, and so many residues are three times as much
work. So a batch is not split below that, but for one half on each of two cores."""
_MOST_RESIDUES, _MOST_FAMILIES = 4_000_000, 256
"""Once there are 2 ** `_FEW_BITS` batches, they grow to this size, which spares the scheduler."""
_LARGE_RESIDUES = 250_000


def make_batches(families: Sequence[Family], pair_job_seconds: float) -> dict[str, list[Family]]:
    """Batches by name. A large family has one to itself, whose name starts with "family"."""
    batches, small = {}, []
    for family in sorted(families, key=lambda family: family.name):
        digest = hashlib.sha256(family.name.encode()).hexdigest()
        size = family.full_size
        if size > _LARGE_RESIDUES or size**2 / 2 > CELLS_A_SECOND * pair_job_seconds:
            batches[f"family-{digest[:16]}"] = [family]
        else:
            small.append((f"{int(digest, 16):0256b}", family))
    return dict(_split(small, 0)) | batches


def _split(hashed: list[tuple[str, Family]], bits: int) -> Iterator[tuple[str, list[Family]]]:
    families = [family for _, family in hashed]
    capacity = _MOST_RESIDUES if bits > _FEW_BITS else _FEW_RESIDUES
    fits = len(families) <= _MOST_FAMILIES and sum(x.full_size for x in families) <= capacity
    if families and fits and bits:
        yield f"batch-{hashed[0][0][:bits]}", families
    elif families:
        for bit in "01":
            yield from _split([x for x in hashed if x[0][bits] == bit], bits + 1)
