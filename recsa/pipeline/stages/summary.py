"""Writes the files about the whole run."""

import hashlib
import json
import shutil
from collections.abc import Container, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any
from urllib.parse import quote

from recsa.core.messages import noted, quietly
from recsa.io.atomic import write_files
from recsa.io.libraries.stored import unpack_library
from recsa.io.results.tabix import compress_bed
from recsa.io.tables import format_json, format_table
from recsa.options import Settings
from recsa.pipeline.jobs import SOURCE_KEYS, STAGE_KEYS, Job, Values
from recsa.pipeline.records import FamilyRecord, load_records
from recsa.prepare.leftovers import warn_about_leftovers
from recsa.prepare.recipe import Recipe
from recsa.report.pages import versions
from recsa.report.summary import DONE, Summary, index_page


def run(job: Job, library: Path, index: Path | None = None, database: Path | None = None) -> None:
    config, batches = job.shared["config"], job.shared["batches"]
    results, work = Path(job.shared["results"]), library.parent
    by_batch = {batch: load_records(work / "report" / f"{batch}.json") for batch in batches}
    records = [record for some in by_batch.values() for record in some]
    records.sort(key=lambda record: record.summary.family)
    summaries = [record.summary for record in records]
    loaded = unpack_library(library)
    source = loaded.provenance if loaded else None
    facts = {
        "versions": versions() | {"snakemake": job.shared["snakemake"]},
        "config": config,
        "library": asdict(source) if source else None,
        "sequences_sha256": json.loads(index.read_bytes())["sha256"] if index else None,
        "families": {record.summary.family: _inputs(record, config) for record in records},
        "homologs_sha256": json.loads(database.read_bytes())["sha256"] if database else None,
    }
    hits = ((*hit, 0, ".", record.summary.family) for record in records for hit in record.hits)
    bed, bed_index = compress_bed(hits)
    links_in_report = {
        x.summary.family: _link_in_report(work / "pages" / batch, x.summary.family)
        for batch, some in by_batch.items()
        for x in some
    }
    warnings = _leftovers(records, config)
    _tidy(work, set(batches), library)
    write_files(
        {
            results / "summary.tsv": format_table(Summary._fields, summaries),
            results / "index.html": index_page(summaries, source, warnings),
            work / "pages" / "index.html": index_page(summaries, source, warnings, links_in_report),
            results / "run.json": format_json(facts),
            results / "hits.bed.gz": bed,
            results / "hits.bed.gz.tbi": bed_index,
        }
    )


def _leftovers(records: Sequence[FamilyRecord], config: Values) -> list[str]:
    """The warnings about the config's sites and seeds. Those of a family that has failed are not
    known, so there are none until all are done.
    """
    warnings = list[str]()
    if (
        (config["sites"] or config["seed"])
        and len(records) > 1
        and all(record.summary.status == DONE for record in records)
    ):
        with quietly():  # The families' jobs have read these files before.
            recipe = Recipe(Settings(sites=config["sites"], seed=config["seed"])).checked()
        with noted(warnings):
            warn_about_leftovers(recipe, {x for record in records for x in record.taken})
    return warnings


def _link_in_report(folder: Path, family: str) -> str:
    """Snakemake's zipped report names a folder after its path. A test follows these links."""
    return f"../{hashlib.sha256(str(folder).encode()).hexdigest()[:16]}/{quote(family, '')}.html"


def _inputs(record: FamilyRecord, config: Values) -> dict[str, Any]:
    """A family's source, and the settings in which it differs from the config."""
    own = {
        key: value
        for key, value in record.settings.items()
        if key not in SOURCE_KEYS and value != config.get(key)
    }
    return {"source": record.source, "sha256": record.sha256, **own}


def _tidy(work: Path, batches: Container[str], library: Path) -> None:
    """A batch that is no longer planned must not pass as done if it is planned again.

    The work files of other versions go too; those of 0.1.0 are pickles.
    """
    for record in work.glob("report/*.json"):
        if record.stem not in batches:
            record.unlink()
            shutil.rmtree(work / "pages" / record.stem, ignore_errors=True)
    pickles = [path for stage in STAGE_KEYS for path in work.glob(f"{stage}/*.pickle")]
    for path in (*pickles, work / "library.pickle", *work.glob(f"library-*{library.suffix}")):
        if path != library:
            path.unlink(missing_ok=True)
