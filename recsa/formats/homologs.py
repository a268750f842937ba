"""The table of the homologs that informed an alignment."""

from collections.abc import Iterator, Sequence

from recsa.formats.tables import format_table
from recsa.homologs.relatives import Homologs
from recsa.sequences import GAP, Record

HEADER = ("sequence", "homolog", "start", "end", "identity", "bits")


def homolog_rows(
    homologs: Homologs | None, records: Sequence[Record]
) -> Iterator[tuple[object, ...]]:
    for record in records:
        for name, row, identity, bits in homologs.of(record) if homologs else ():
            start, end = len(row) - len(row.lstrip(GAP)) + 1, len(row.rstrip(GAP))
            yield record.name, name, start, end, f"{identity:.2f}", f"{bits:.1f}"


def format_homologs(homologs: Homologs | None, records: Sequence[Record]) -> Iterator[str]:
    return format_table(HEADER, homolog_rows(homologs, records))
