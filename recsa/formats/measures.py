"""Tables of numbers about a family: its columns' confidence and its sequences' distances."""

from collections.abc import Iterable, Iterator, Sequence

from recsa.formats.tables import format_cell, format_table
from recsa.multiple.result import FamilyAlignment, as_matrix
from recsa.sequences import GAP


def format_confidence(alignment: FamilyAlignment) -> Iterator[str]:
    residues = (as_matrix(alignment.rows) != ord(GAP)).sum(axis=0).tolist()
    values = zip(residues, alignment.column_confidence.tolist(), strict=True)
    rows = ((column, count, f"{value:.2f}") for column, (count, value) in enumerate(values, 1))
    return format_table(("column", "residues", "confidence"), rows)


def format_distances(names: Sequence[str], rows: Iterable[Sequence[float]]) -> Iterator[str]:
    yield from format_table(("sequence", *names), ())
    template = "\t%.4f" * len(names) + "\n"
    for name, row in zip(names, rows, strict=True):
        yield format_cell(name) + template % tuple(row)
