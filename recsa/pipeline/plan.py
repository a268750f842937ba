"""What the workflow's rules ask about a run. This loads in Snakemake's own process."""

import math
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from recsa.errors import RecsaError
from recsa.pipeline.batches import make_batches
from recsa.pipeline.config import DOWNLOAD, NO_LIBRARY, resolve_config
from recsa.pipeline.families import Family, read_families
from recsa.pipeline.orders import ERROR_FILE, RESULT_FILES, STAGE_KEYS, encode
from recsa.pipeline.resources import Needs, guess_shape, stage_needs
from recsa.pipeline.schema import Schema

_MOST_PARTS = 64
_SECONDS_A_THREAD = 4
_START_SECONDS = 120
"""Allows for a cold compile and a slow file system."""
_TIME_MARGIN = 4


class Plan:
    def __init__(
        self,
        config: Mapping[str, Any],
        config_schema: Mapping[str, Any],
        sheet_schema: Mapping[str, Any],
    ) -> None:
        self.config = resolve_config(config, Schema(config_schema))
        self.by_id = bool(self.config["sequences"])
        self.downloads = self.config["prosite"] == DOWNLOAD
        self.families = read_families(
            Path(self.config["families"]), Schema(sheet_schema), self.by_id
        )
        self.batches = make_batches(self.families, self.config["pair_job_seconds"])
        self.batch_of = {x.name: batch for batch, own in self.batches.items() for x in own}
        self._shapes = cache(lambda batch: [guess_shape(family) for family in self.batches[batch]])
        self._refuse_braces()

    def order(self, stage: str, batch: str, only: str | None = None) -> str:
        """What a batch's job needs to know; with `only`, for that family alone."""
        families = {
            family.name: {key: values[key] for key in STAGE_KEYS[stage] if key in values}
            for family in self.batches[batch]
            for values in [self._values(family)]
            if only in (None, family.name)
        }
        extra: dict[str, Any] = {"parts": self.parts(batch)} if stage == "pairs" else {}
        if stage == "scan" and self.by_id:
            extra["members"] = self.config["families"]
        return encode({"families": families, **extra})

    def recorded_config(self) -> dict[str, Any]:
        """The config without the keys that change only how the work is shared out."""
        return {k: x for k, x in self.config.items() if k not in ("threads", "pair_job_seconds")}

    def library_files(self) -> list[str]:
        named = self.config["prosite"] not in (DOWNLOAD, NO_LIBRARY)
        return [str(Path(self.config["prosite"]).absolute())] if named else []

    def files(self, stage: str, batch: str) -> list[str]:
        """The user's files that a stage reads, as far as they exist."""
        paths = self._named_files(stage, batch)
        return sorted(str(Path(x).absolute()) for x in paths if Path(x).is_file())

    def parts(self, batch: str) -> int:
        """Over how many jobs the pairwise step is split."""
        if not batch.startswith("family"):
            return 1
        seconds = self._needs("pairs", batch)[0].seconds
        return min(max(math.ceil(seconds / self.config["pair_job_seconds"]), 1), _MOST_PARTS)

    def threads(self, stage: str, batch: str, attempt: int) -> int:
        longest = max(needs.seconds for needs in self._needs(stage, batch))
        share = longest / (self.parts(batch) if stage == "pairs" else 1)
        return min(max(int(share / _SECONDS_A_THREAD), 1) * attempt, self.config["threads"])

    def megabytes(self, stage: str, batch: str, threads: int, attempt: int) -> int:
        """The largest family's peak, and room for the results of the others."""
        peak = max(x.bytes + (threads - 1) * x.bytes_a_thread for x in self._needs(stage, batch))
        held = 100 * sum(family.size for family in self.batches[batch])
        return math.ceil(1.5 * (peak + held) / 2**20) * 2 ** (attempt - 1)

    def minutes(self, stage: str, batch: str, attempt: int) -> int:
        """As if on one thread."""
        seconds = sum(needs.seconds for needs in self._needs(stage, batch))
        share = seconds / (self.parts(batch) if stage == "pairs" else 1)
        return math.ceil((_START_SECONDS + _TIME_MARGIN * share) / 60) * 2 ** (attempt - 1)

    def lost_results(self, record: Callable[[str], str], results: Path) -> list[str]:
        """The families of finished batches that have had a file deleted since."""
        return [
            family.name
            for batch, families in self.batches.items()
            if Path(record(batch)).exists()
            for family in families
            if not (results / family.name / ERROR_FILE).exists()
            if not all((results / family.name / name).exists() for name in RESULT_FILES)
        ]

    def _named_files(self, stage: str, batch: str) -> set[str]:
        paths: list[str | None] = []
        for values in map(self._values, self.batches[batch]):
            paths += [
                values.get(key)
                for key in ("fasta", "matrix", "guide_tree")
                if key in STAGE_KEYS[stage]
            ]
            paths += [x.text for x in values["constraints"] if x.kind == "nfa" and stage == "pick"]
        return set(filter(None, paths))

    def _refuse_braces(self) -> None:
        """Every job loads the plan, so only a path that has braces is looked up."""
        shared = [*self.library_files(), *filter(None, [self.config["sequences"]])]
        named = {x for y in STAGE_KEYS for own in self.batches for x in self._named_files(y, own)}
        for given in (*shared, *sorted(named)):
            path = Path(given).absolute()
            if {"{", "}"} <= set(str(path)) and (given in shared or path.is_file()):
                raise RecsaError(
                    f"{path}: Snakemake takes braces in a path for a wildcard; rename it"
                )

    def _values(self, family: Family) -> dict[str, Any]:
        return self.config | family.values

    def _needs(self, stage: str, batch: str) -> list[Needs]:
        families = zip(self.batches[batch], self._shapes(batch), strict=True)
        return [stage_needs(stage, shape, self._values(family)) for family, shape in families]
