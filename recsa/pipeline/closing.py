"""The workflow's last jobs: the files about the whole run, and its exit status."""

import json
import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from recsa.errors import RecsaError, listing
from recsa.formats.atomic import write_files
from recsa.formats.tables import format_json, read_table
from recsa.pipeline.handover import load
from recsa.pipeline.orders import STAGE_KEYS

Order = Mapping[str, Any]

_MOST_CAUSES = 20

_log = logging.getLogger("recsa")


def summary(order: Order, inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
    from recsa.formats.tabix import compress_bed
    from recsa.report.summary import Summary, format_summary, index_page
    from recsa.report.versions import versions

    table, page, run, bed, bed_index = outputs
    library, *records = inputs
    lookup = json.loads(records.pop(0).read_bytes()) if order["config"]["sequences"] else {}
    found = {name: row for path in records for name, row in json.loads(path.read_bytes()).items()}
    rows, patterns = dict(sorted(found.items())), load(library)
    summaries = [Summary(*row["summary"]) for row in rows.values()]
    source = patterns.provenance if patterns else None
    facts = {
        "versions": versions() | {"snakemake": order["snakemake"]},
        "config": order["config"],
        "library": source and asdict(source),
        "sequences_sha256": lookup.get("sha256"),
        "families": {name: _inputs(row, order["config"]) for name, row in rows.items()},
    }
    hits = compress_bed((*hit, 0, ".", name) for name, row in rows.items() for hit in row["hits"])
    # A batch that is no longer planned must not pass as done if it is planned again.
    for stale in set(records[0].parent.glob("*.json")).difference(records):
        stale.unlink()
    write_files(
        {
            table: format_summary(summaries),
            page: index_page(summaries, source),
            run: format_json(facts),
            bed: hits[0],
            bed_index: hits[1],
        }
    )


def _inputs(row: Order, config: Order) -> dict[str, Any]:
    """A family's source, and the settings in which it differs from the config."""
    own = {
        k: x
        for k, x in row["settings"].items()
        if k not in STAGE_KEYS["scan"] and x != config.get(k)
    }
    return {"source": row["source"], "sha256": row["sha256"], **own}


def check(order: Order, inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
    """Fail if any family did, giving each cause once."""
    causes = defaultdict(list)
    for row in read_table(inputs[0]):
        if row["status"] == "failed":
            causes[row["note"]].append(row["family"])
    for cause, families in list(causes.items())[:_MOST_CAUSES]:
        _log.error("%s: %s", listing(families), cause)
    if failed := sum(map(len, causes.values())):
        raise RecsaError(f"{failed} failed; all other families are done. {inputs[0]} lists them")
    write_files({outputs[0]: ""})
