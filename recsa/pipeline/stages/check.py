"""Fails the run if a family failed, once all the others are done."""

import logging
from collections import defaultdict
from pathlib import Path

from recsa.errors import RecsaError, listing
from recsa.formats.atomic import write_files
from recsa.formats.frames import read_result

_MOST_CAUSES = 12

_log = logging.getLogger("recsa")


def run(summary: Path, output: Path) -> None:
    """Each cause is given once."""
    causes = defaultdict(list)
    for _, row in read_result(summary, ("family", "status", "note"), comments=False):
        if row["status"] == "failed":
            causes[row["note"]].append(row["family"])
    for cause, families in list(causes.items())[:_MOST_CAUSES]:
        _log.error("%s: %s", listing(families), cause)
    if failed := sum(map(len, causes.values())):
        raise RecsaError(f"{failed} failed; all other families are done. {summary} lists them")
    write_files({output: ""})
    _log.info("the results are in %s", summary.with_name("index.html"))
