"""What a batch's jobs ask a scheduler for."""

import math
from collections.abc import Mapping, Sequence
from functools import cache

from recsa.pipeline.families import Family
from recsa.pipeline.jobs import Values
from recsa.pipeline.resources import Needs, guess_shape, stage_needs

SNAKEMAKE_MEGABYTES = 300
"""On a cluster, a job also holds two Snakemake processes."""

_MOST_PARTS = 64
_SECONDS_A_THREAD = 4
_START_SECONDS = 120
"""Allows for a cold compile and a slow file system."""
_TIME_MARGIN = 4


class Requests:
    def __init__(self, batches: Mapping[str, Sequence[Family]], config: Values) -> None:
        self._batches, self._config = batches, config
        self._shapes = cache(lambda batch: [guess_shape(family) for family in batches[batch]])

    def parts(self, batch: str) -> int:
        """Over how many jobs the pairwise step is split."""
        if not batch.startswith("family"):
            return 1
        seconds = self._needs("pairs", batch)[0].seconds
        return min(max(math.ceil(seconds / self._config["pair_job_seconds"]), 1), _MOST_PARTS)

    def threads(self, stage: str, batch: str, attempt: int) -> int:
        longest = max(needs.seconds for needs in self._needs(stage, batch))
        share = longest / (self.parts(batch) if stage == "pairs" else 1)
        return min(max(int(share / _SECONDS_A_THREAD), 1) * attempt, self._config["threads"])

    def megabytes(self, stage: str, batch: str, threads: int, attempt: int) -> int:
        """The largest family's peak, and room for the results of the others."""
        peak = max(x.bytes + (threads - 1) * x.bytes_a_thread for x in self._needs(stage, batch))
        held = 100 * sum(family.full_size for family in self._batches[batch])
        return (math.ceil(1.5 * (peak + held) / 2**20) + SNAKEMAKE_MEGABYTES) * 2 ** (attempt - 1)

    def minutes(self, stage: str, batch: str, attempt: int) -> int:
        """As if on one thread."""
        seconds = sum(needs.seconds for needs in self._needs(stage, batch))
        share = seconds / (self.parts(batch) if stage == "pairs" else 1)
        return math.ceil((_START_SECONDS + _TIME_MARGIN * share) / 60) * 2 ** (attempt - 1)

    def _needs(self, stage: str, batch: str) -> list[Needs]:
        families = zip(self._batches[batch], self._shapes(batch), strict=True)
        return [stage_needs(stage, shape, x.settings(self._config)) for x, shape in families]
