"""The constraints table: where each carrier is bound in a multiple alignment."""

from collections.abc import Iterator, Sequence

from recsa.formats.tables import format_table, read_table
from recsa.multiple.result import FamilyAlignment, Site
from recsa.sequences import GAP, Span
from recsa.textfiles import Source


def format_sites(alignment: FamilyAlignment) -> Iterator[str]:
    header = "constraint", "sequence", "start", "end", "first_column", "last_column", "match"
    return format_table(header, _rows(alignment))


def _rows(alignment: FamilyAlignment) -> Iterator[tuple[object, ...]]:
    for site in alignment.sites:
        first, stop = site.columns
        for sequence, (start, end) in site.spans.items():
            match = alignment.rows[sequence][first:stop].replace(GAP, "")
            yield site.constraint, alignment.names[sequence], start + 1, end, first + 1, stop, match


def read_sites(path: Source, names: Sequence[str]) -> tuple[Site, ...]:
    index = {name: k for k, name in enumerate(names)}
    found: dict[tuple[str, Span], dict[int, Span]] = {}
    for row in read_table(path):
        columns = int(row["first_column"]) - 1, int(row["last_column"])
        spans = found.setdefault((row["constraint"], columns), {})
        spans[index[row["sequence"]]] = int(row["start"]) - 1, int(row["end"])
    return tuple(Site(name, columns, spans) for (name, columns), spans in found.items())
