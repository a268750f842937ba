"""Fails the run if a family failed, once all the others are done."""

from collections import defaultdict
from pathlib import Path

from recsa.core.errors import RecsaError, listing
from recsa.core.messages import log, tell
from recsa.io.atomic import write_files
from recsa.io.frames import read_result

_MOST_CAUSES = 12


def run(summary: Path, output: Path) -> None:
    """Each cause is given once."""
    causes = defaultdict(list)
    for _, row in read_result(summary, ("family", "status", "note"), comments=False):
        if row["status"] == "failed":
            causes[row["note"]].append(row["family"])
    for cause, families in list(causes.items())[:_MOST_CAUSES]:
        log.error("%s: %s", listing(families), cause)
    if failed := sum(map(len, causes.values())):
        raise RecsaError(f"{failed} failed; all other families are done. {summary} lists them")
    write_files({output: ""})
    tell(f"the results are in {summary.with_name('index.html')}")
