"""What the report stage tells the summary about each family."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from recsa.io.atomic import write_files
from recsa.io.tables import format_json
from recsa.pipeline.damage import unreadable
from recsa.pipeline.jobs import Values
from recsa.report.summary import Summary


class FamilyRecord(NamedTuple):
    summary: Summary
    source: str
    sha256: str
    hits: Sequence[tuple[str, int, int, str]]
    """Each with its sequence, start, end and accession."""
    settings: Values
    taken: Sequence[str]
    """From the files that serve all families."""


def save_records(path: Path, records: Sequence[FamilyRecord]) -> None:
    rows = [x._asdict() | {"summary": x.summary._asdict()} for x in records]
    write_files({path: format_json(rows)})


def load_records(path: Path) -> list[FamilyRecord]:
    try:
        rows = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    return [FamilyRecord(**row | {"summary": Summary(**row["summary"])}) for row in rows]
