"""What the workflow's rules ask about a run. This loads in Snakemake's own process."""

import json
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from recsa import __version__
from recsa.core.errors import RecsaError, listing
from recsa.core.kinds import FILE, FILES
from recsa.core.messages import warn
from recsa.engine.language.models import HEAD_FILE, weights_in_folder
from recsa.io.atomic import write_files
from recsa.io.sequences.containers import files_of_family, sequence_files
from recsa.options import OPTIONS, files_in, is_set, without_effect
from recsa.pipeline.batches import make_batches
from recsa.pipeline.checksums import current_checksum
from recsa.pipeline.config import resolve_config
from recsa.pipeline.damage import remove_damaged
from recsa.pipeline.families import Family, read_families
from recsa.pipeline.folder import ERROR_FILE, RESULT_FILES
from recsa.pipeline.jobs import STAGE_KEYS, Job, short_digest
from recsa.pipeline.library_source import LibrarySource
from recsa.pipeline.requests import Requests
from recsa.runtime.bundle import BUNDLE

_RUNS_OWN = {name: x.default for name, x in OPTIONS.items() if x.stage == "library"}
"""The library serves the whole run, whatever a family makes of it."""
_SCANNED_FILES = [k for k, x in OPTIONS.items() if x.stage == "scan" and x.kind in (FILE, FILES)]


class Plan:
    """`root` is where results/ and work/ go: a module's prefix, or the working directory."""

    def __init__(self, config: Mapping[str, Any], root: Path = Path()) -> None:
        self.root, self.results = root, root / "results"
        self.config = resolve_config(config)
        self.by_id = bool(self.config["sequences"])
        self.library = LibrarySource(self.config, root)
        gathers = self.config["gather"] and "gather" not in without_effect(self.config)
        self.families = read_families(Path(self.config["families"]), self.by_id, bool(gathers))
        self._unused = defaultdict[str, list[str]](list)
        """By the message about an option that can do nothing, the families that have it."""
        self._settings = {family.name: self._settings_of(family) for family in self.families}
        self.families = [_with_additions(x, self._settings[x.name]) for x in self.families]
        self.batches = make_batches(self.families, self.config["pair_job_seconds"])
        self.batch_of = {x.name: batch for batch, own in self.batches.items() for x in own}
        self.requests = Requests(self.batches, self.config)
        self._files = cache(self._find_files)
        self._refuse_braces()

    def job(self, stage: str, batch: str | None = None, only: str | None = None) -> Job:
        """What a stage needs to know: for a batch, or for `only` one of its families."""
        if batch is None:
            return self._job_of_run(stage)
        stages = list(STAGE_KEYS)
        keys = {key for own in stages[: stages.index(stage) + 1] for key in STAGE_KEYS[own]}
        families = {
            family.name: _only(self._settings[family.name], keys)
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
            return Job({"files": self._files(stage, None), "profiles": self.config["profiles"]})
        if stage == "database":
            return Job({"file": self.config["homologs"]})
        if stage == "language_model":
            return Job({"language_model": self.config["language_model"]})
        if stage == "index":
            return Job({"sequences": self.config["sequences"]})
        from snakemake import __version__ as snakemake

        # These two change only how the work is shared out.
        config = {k: x for k, x in self.config.items() if k not in ("threads", "pair_job_seconds")}
        config["learned_scores"] &= not config["matrix"] and config["match"] is None
        facts = {"snakemake": snakemake, "config": config, "batches": list(self.batches)}
        return Job({"results": str(self.results), **facts})

    def job_file(self, stage: str, name: str, job: Job, *, write: bool) -> str:
        """It is named after its content, so that a second Snakemake cannot change a running job."""
        text = job.text()
        path = self.root / "work" / "jobs" / stage / f"{name}.{short_digest(text)}.json"
        is_whole = path.is_file() and path.stat().st_size == len(text.encode(errors="replace"))
        if write and not is_whole:
            write_files({path: text})
        return str(path)

    def checksum(self, stage: str, batch: str | None = None) -> str:
        """Changes with recsa's version, the job's settings, and the content of the files it reads.

        It does not change with the place where recsa and its example are installed.
        """
        job = self.job(stage, batch)
        settings = json.dumps([job.shared, job.families], sort_keys=True, ensure_ascii=False)
        if stage == "library":
            contents, paths = [self.library.checksum()], self.config["library"]
        else:
            contents, paths = [], self._files(stage, batch)
        contents += [current_checksum(Path(path)) for path in paths]
        return short_digest(repr((__version__, settings.replace(str(BUNDLE), ""), contents)))

    def inputs(self, stage: str, batch: str | None = None) -> list[str]:
        """The user's files that a stage reads. The example's would tie a run to recsa's place."""
        example = f"{BUNDLE / 'config'}/"
        return [path for path in self._files(stage, batch) if not path.startswith(example)]

    def gathers(self, batch: str) -> bool:
        return any(family.gathered for family in self.batches[batch])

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
                warn(
                    f"{self.results}/ is from recsa {earlier}, and {__version__} replaces it; its"
                    " alignments may differ"
                )
        if self.config["matrix"].upper() == "BLOSUM62" and self.config["learned_scores"]:
            warn(
                "the config's 'matrix: BLOSUM62' turns the learned scores off; delete that line to"
                " get them, or add 'learned_scores: false' to keep the plain ones"
            )
        for message, names in self._unused.items():
            warn(f"{message}, so it is ignored for {listing(names)}")
        remove_damaged(self.root / "work")
        self._warn_about_leftovers()

    def fetch_language_model(self) -> None:
        from recsa.io.language_models import find_model

        find_model(self.config["language_model"])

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
            names = listing(unlisted, 20)
            warn(f"{self.results}/ has folders of families that are no longer listed: {names}")

    def _lacks_files(self, family: Family) -> bool:
        folder = self.results / family.name
        is_done = all((folder / name).exists() for name in RESULT_FILES)
        return not is_done and not (folder / ERROR_FILE).exists()

    def _find_files(self, stage: str, batch: str | None) -> list[str]:
        if batch is not None:
            return sorted(x for x in self._named_files(stage, batch) if Path(x).is_file())
        if stage == "library":
            return [*filter(None, [self.library.file]), *self.config["library"]]
        if stage == "language_model":
            weights = weights_in_folder(self.config["language_model"])
            files = [weights, weights.with_name(HEAD_FILE)] if weights else []
            return [str(path) for path in files if path.exists()]
        named = {"index": self.config["sequences"], "database": self.config["homologs"]}.get(stage)
        if named and Path(named).is_dir():
            return [str(path) for path in sequence_files(Path(named)).values()]
        return [named] if named else []

    def _named_files(self, stage: str, batch: str) -> set[str]:
        options = [name for name in STAGE_KEYS[stage] if name in OPTIONS]
        settings = [self._settings[family.name] for family in self.batches[batch]]
        paths = {x["fasta"] for x in settings if stage == "scan" and "fasta" in x}
        sources = {file for path in paths for file in files_of_family(path)}
        return sources.union(*(files_in(values, options) for values in settings))

    def _refuse_braces(self) -> None:
        """Every job loads the plan, so only a path that has braces is looked up."""
        shared = [*files_in(self.config), self.config["sequences"] or ""]
        named = {x for y in STAGE_KEYS for own in self.batches for x in self._named_files(y, own)}
        for path in (*shared, *sorted(named)):
            if {"{", "}"} <= set(path) and Path(path).is_file():
                raise RecsaError(
                    f"{path}: Snakemake takes braces in a path for a wildcard; rename it"
                )

    def _settings_of(self, family: Family) -> dict[str, Any]:
        """A config can set an option that only some of its families have a use for."""
        values = family.settings(self.config)
        for name, message in without_effect(values | _RUNS_OWN).items():
            self._unused[message].append(family.name)
            values[name] = OPTIONS[name].default
        shared = [x for x in _SCANNED_FILES if values[x] and x not in family.values]
        if shared and len(self.families) > 1:
            values["shared"] = shared
        return values


def _with_additions(family: Family, settings: Mapping[str, Any]) -> Family:
    with_given = family.with_given(files_in(settings, ["add_to", "merge"]))
    return with_given._replace(gathered=settings["gather"] or 0)


def _only(values: Mapping[str, Any], keys: set[str]) -> dict[str, Any]:
    """A change of the reference redoes just the reports, unless reading the family needs it."""
    if any(is_set(name, values[name]) for name in ("structure", "first_number", "sites", "gather")):
        keys = keys | {"reference", "query"}
    return {key: x for key, x in values.items() if key in keys}
