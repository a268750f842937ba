"""What the workflow's rules ask about a run. This loads in Snakemake's own process."""

import json
import logging
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from recsa import __version__
from recsa.errors import RecsaError, listing
from recsa.formats.atomic import write_files
from recsa.formats.containers import sequence_files
from recsa.pipeline.batches import make_batches
from recsa.pipeline.bundle import BUNDLE
from recsa.pipeline.checksums import current_checksum
from recsa.pipeline.config import resolve_config
from recsa.pipeline.damage import remove_damaged
from recsa.pipeline.families import Family, read_families
from recsa.pipeline.jobs import ERROR_FILE, RESULT_FILES, STAGE_KEYS, Job, short_digest
from recsa.pipeline.library_source import LibrarySource
from recsa.pipeline.requests import Requests
from recsa.pipeline.schema import Schema

_EXAMPLE = {
    "families": str(BUNDLE / "config" / "families.tsv"),
    "prosite": str(BUNDLE / "config" / "example" / "patterns.dat"),
}

_log = logging.getLogger("recsa")


class Plan:
    """`root` is where results/ and work/ go: a module's prefix, or the working directory."""

    def __init__(self, config: Mapping[str, Any], root: Path = Path()) -> None:
        self.root, self.results = root, root / "results"
        defaults = _EXAMPLE | ({"prosite": None} if config.get("library") else {})
        self.config = resolve_config(defaults | dict(config), Schema.named("config"))
        self.by_id = bool(self.config["sequences"])
        self.library = LibrarySource(self.config, root)
        self.families = read_families(
            Path(self.config["families"]), Schema.named("families"), self.by_id
        )
        self.batches = make_batches(self.families, self.config["pair_job_seconds"])
        self.batch_of = {x.name: batch for batch, own in self.batches.items() for x in own}
        self.requests = Requests(self.batches, self.config)
        self._files = cache(self._find_files)
        self._settings = {family.name: family.settings(self.config) for family in self.families}
        for key, flag in (("sites", "sites_are_shared"), ("seed", "seed_is_shared")):
            for family in self.families if self.config[key] and self.families[1:] else ():
                if key not in family.values:
                    self._settings[family.name][flag] = True
        self._refuse_braces()

    def job(self, stage: str, batch: str | None = None, only: str | None = None) -> Job:
        """What a stage needs to know: for a batch, or for `only` one of its families."""
        if batch is None:
            return self._job_of_run(stage)
        stages = list(STAGE_KEYS)
        keys = {key for own in stages[: stages.index(stage) + 1] for key in STAGE_KEYS[own]}
        families = {
            family.name: {key: x for key, x in self._values(family).items() if key in keys}
            for family in self.batches[batch]
            if only in (None, family.name)
        }
        shared: dict[str, Any] = {"members": self.config["families"]} if self.by_id else {}
        if stage == "pairs":
            shared["parts"] = self.requests.parts(batch)
        if stage == "report":
            shared["results"] = str(self.results)
        return Job(shared, families)

    def _job_of_run(self, stage: str) -> Job:
        if stage == "download":
            return self.library.download_job()
        if stage == "library":
            return Job(
                {"files": self._find_files(stage, None), "profiles": self.config["profiles"]}
            )
        if stage == "database":
            return Job({"file": self.config["homologs"]})
        if stage == "index":
            return Job({"sequences": self.config["sequences"]})
        from snakemake import __version__ as snakemake

        # These two change only how the work is shared out.
        config = {k: x for k, x in self.config.items() if k not in ("threads", "pair_job_seconds")}
        config["learned_scores"] &= not config["matrix"]
        facts = {"snakemake": snakemake, "config": config, "batches": list(self.batches)}
        return Job({"results": str(self.results), **facts})

    def job_file(self, stage: str, name: str, job: Job, *, write: bool) -> str:
        """It is named after its content, so that a second Snakemake cannot change a running job."""
        text = job.text()
        path = self.root / "work" / "jobs" / stage / f"{name}.{short_digest(text)}.json"
        if write and not (
            path.is_file() and path.stat().st_size == len(text.encode(errors="replace"))
        ):
            write_files({path: text})
        return str(path)

    def checksum(self, stage: str, batch: str | None = None) -> str:
        """Changes with recsa's version, the job's settings, and the content of the files it reads.

        It does not change with the place where recsa and its example are installed.
        """
        job = self.job(stage, batch)
        settings = json.dumps([job.shared, job.families], sort_keys=True, ensure_ascii=False)
        if stage == "library":
            contents = [
                self.library.checksum(),
                *(current_checksum(Path(x)) for x in self.config["library"]),
            ]
        else:
            contents = [current_checksum(Path(path)) for path in self._files(stage, batch)]
        return short_digest(repr((__version__, settings.replace(str(BUNDLE), ""), contents)))

    def inputs(self, stage: str, batch: str | None = None) -> list[str]:
        """The user's files that a stage reads. The example's would tie a run to recsa's place."""
        example = f"{BUNDLE / 'config'}/"
        return [path for path in self._files(stage, batch) if not path.startswith(example)]

    def lost_results(self) -> list[str]:
        """The families of finished batches that have had a file deleted since."""
        lost = []
        for batch, families in self.batches.items():
            record = self.root / "work" / "report" / f"{batch}.json"
            if record.exists() and (lacking := [x.name for x in families if self._lacks_files(x)]):
                # A family that is new to the batch has no files yet.
                with suppress(OSError, ValueError):
                    reported = {row["summary"]["family"] for row in json.loads(record.read_bytes())}
                    lacking = [name for name in lacking if name in reported]
                lost += lacking
        return lost

    def prepare(self) -> None:
        """Before any job, in Snakemake's main process: say what matters, and clear damage away."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            earlier = json.loads((self.results / "run.json").read_bytes())["versions"]["recsa"]
            if earlier != __version__:
                _log.warning(
                    "%s/ is from recsa %s, and %s replaces it; its alignments may differ",
                    *(self.results, earlier, __version__),
                )
        if self.config["matrix"].upper() == "BLOSUM62" and self.config["learned_scores"]:
            _log.warning(
                "the config's 'matrix: BLOSUM62' turns the learned scores off; delete that line to"
                " get them, or add 'learned_scores: false' to keep the plain ones"
            )
        remove_damaged(self.root / "work")
        self._warn_about_leftovers()

    def _warn_about_leftovers(self) -> None:
        self.library.warn_if_from_elsewhere()
        folders = sorted(self.results.iterdir()) if self.results.is_dir() else []
        unlisted = [
            folder.name
            for folder in folders
            if folder.name not in self.batch_of
            if any((folder / name).exists() for name in (*RESULT_FILES, ERROR_FILE))
        ]
        if unlisted:
            message = "%s/ still has the folders of families that are no longer listed: %s"
            _log.warning(message, self.results, listing(unlisted, 20))

    def _lacks_files(self, family: Family) -> bool:
        folder = self.results / family.name
        return not (folder / ERROR_FILE).exists() and not all(
            (folder / x).exists() for x in RESULT_FILES
        )

    def _find_files(self, stage: str, batch: str | None) -> list[str]:
        if batch is not None:
            return sorted(x for x in self._named_files(stage, batch) if Path(x).is_file())
        if stage == "library":
            return [*filter(None, [self.library.file]), *self.config["library"]]
        named = {"index": self.config["sequences"], "database": self.config["homologs"]}.get(stage)
        if named and Path(named).is_dir():
            return [str(path) for path in sequence_files(Path(named)).values()]
        return [named] if named else []

    def _named_files(self, stage: str, batch: str) -> set[str]:
        paths: list[str | None] = []
        keys = [
            key for key in ("fasta", "matrix", "guide_tree", "sites") if key in STAGE_KEYS[stage]
        ]
        for values in map(self._values, self.batches[batch]):
            paths += [values.get(key) for key in keys]
            paths += values["seed"] if stage == "scan" else []
            if stage == "pick":
                paths += [written.text for written in values["constraints"] if written.is_file]
        return set(filter(None, paths))

    def _refuse_braces(self) -> None:
        """Every job loads the plan, so only a path that has braces is looked up."""
        shared = [
            *filter(
                None,
                [
                    self.library.file,
                    self.config["sequences"],
                    self.config["homologs"],
                    *self.config["library"],
                ],
            )
        ]
        named = {x for y in STAGE_KEYS for own in self.batches for x in self._named_files(y, own)}
        for path in (*shared, *sorted(named)):
            if {"{", "}"} <= set(path) and Path(path).is_file():
                raise RecsaError(
                    f"{path}: Snakemake takes braces in a path for a wildcard; rename it"
                )

    def _values(self, family: Family) -> dict[str, Any]:
        return self._settings[family.name]
