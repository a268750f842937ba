"""The table of the homologs that informed an alignment."""

from collections.abc import Iterator, Sequence

from recsa.core.sequences import GAP, Record
from recsa.engine.homologs.relatives import Homologs
from recsa.io.tables import format_table


def format_homologs(homologs: Homologs | None, records: Sequence[Record]) -> Iterator[str]:
    rows = []
    for record in records:
        for name, row, identity, bits in homologs.of(record) if homologs else ():
            start, end = len(row) - len(row.lstrip(GAP)) + 1, len(row.rstrip(GAP))
            rows.append((record.name, name, start, end, f"{identity:.2f}", f"{bits:.1f}"))
    return format_table(("sequence", "homolog", "start", "end", "identity", "bits"), rows)
