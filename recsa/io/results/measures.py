"""Tables about an alignment: its columns' measures, distances, and dropped residues."""

from collections.abc import Iterable, Iterator, Sequence

from recsa.core.sequences import Number
from recsa.engine.alignment.conservation import CONSERVATION_COLUMNS, Conservation
from recsa.engine.alignment.numbering import reference_numbers
from recsa.engine.alignment.result import Alignment, column_depths
from recsa.engine.alignment.written import Written
from recsa.io.tables import format_cell, format_table


def format_confidence(alignment: Alignment) -> Iterator[str]:
    residues = column_depths(alignment).tolist()
    values = zip(residues, alignment.column_confidence.tolist(), strict=True)
    rows = ((column, count, f"{value:.2f}") for column, (count, value) in enumerate(values, 1))
    header = "column", "residues", "confidence"
    return with_reference(header, rows, range(len(residues)), reference_numbers(alignment))


def format_conservation(conservation: Conservation) -> Iterator[str]:
    return format_table(CONSERVATION_COLUMNS, conservation.rows())


def with_reference(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    columns: Iterable[int],
    numbers: Sequence[Number] | None,
) -> Iterator[str]:
    """A table whose rows are about these `columns`, with the reference's `numbers` if there are
    any.
    """
    if numbers is None:
        return format_table(header, rows)
    longer = ((*row, numbers[at]) for row, at in zip(rows, columns, strict=True))
    return format_table((*header, "reference_position"), longer)


def format_dropped(alignment: Alignment) -> Iterator[str]:
    header = "sequence", "start", "end", "residues", "after_column", "constraints"
    rows = (
        (x.sequence, x.span[0] + 1, x.span[1], x.residues, x.after_column, " ".join(x.constraints))
        for x in alignment.dropped
    )
    return format_table(header, rows)


def format_distances(names: Sequence[str], rows: Iterable[Sequence[float]]) -> Iterator[str]:
    yield from format_table(("sequence", *names), ())
    template = "\t%.4f" * len(names) + "\n"
    for name, row in zip(names, rows, strict=True):
        yield format_cell(name) + template % tuple(row)


def format_kept_columns(written: Written, columns: Sequence[int]) -> Iterator[str]:
    confidence = written.alignment.column_confidence
    header = ("column", "trimmed_column", "confidence")
    rows = ((old + 1, new, f"{confidence[old]:.2f}") for new, old in enumerate(columns, 1))
    return with_reference(header, rows, columns, written.numbers)
