"""The table of a scan's hits."""

from collections.abc import Iterable, Iterator

from recsa.formats.tables import format_table, read_table
from recsa.motifs.library import Library
from recsa.motifs.scan import Hit
from recsa.textfiles import Source


def format_hits(hits: Iterable[Hit]) -> Iterator[str]:
    header = "sequence", "accession", "start", "end", "name", "match"
    rows = (
        (hit.sequence, hit.entry.accession, hit.start + 1, hit.end, hit.entry.name, hit.residues)
        for hit in hits
    )
    return format_table(header, rows)


def read_hits(path: Source, library: Library) -> Iterator[Hit]:
    entries = {entry.accession: entry for entry in library.entries}
    for row in read_table(path):
        span = int(row["start"]) - 1, int(row["end"])
        yield Hit(row["sequence"], entries[row["accession"]], *span, row["match"])
