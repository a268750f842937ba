"""Writes the files about the whole run."""

import json
import shutil
from collections.abc import Container
from dataclasses import asdict
from pathlib import Path
from typing import Any

from recsa.formats.atomic import write_files
from recsa.formats.stored_library import unpack_library
from recsa.formats.tabix import compress_bed
from recsa.formats.tables import format_json
from recsa.pipeline.jobs import STAGE_KEYS, Job, Values
from recsa.pipeline.records import FamilyRecord, load_records
from recsa.report.summary import format_summary, index_page
from recsa.report.versions import versions


def run(job: Job, library: Path, index: Path | None = None) -> None:
    config, batches = job.shared["config"], job.shared["batches"]
    results, work = Path(job.shared["results"]), library.parent
    records = [x for batch in batches for x in load_records(work / "report" / f"{batch}.json")]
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
    }
    hits = ((*hit, 0, ".", record.summary.family) for record in records for hit in record.hits)
    bed, bed_index = compress_bed(hits)
    _tidy(work, set(batches), library)
    write_files(
        {
            results / "summary.tsv": format_summary(summaries),
            results / "index.html": index_page(summaries, source),
            results / "run.json": format_json(facts),
            results / "hits.bed.gz": bed,
            results / "hits.bed.gz.tbi": bed_index,
        }
    )


def _inputs(record: FamilyRecord, config: Values) -> dict[str, Any]:
    """A family's source, and the settings in which it differs from the config."""
    own = {
        key: value
        for key, value in record.settings.items()
        if key not in ("fasta", "part", "ids", "problem") and value != config.get(key)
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
