"""Where the constraints are bound in a multiple alignment, and what became of the candidates."""

from collections.abc import Iterator, Sequence

from recsa.alignment.functional import FunctionalColumn
from recsa.alignment.result import SITE_COLUMNS, FamilyAlignment, site_rows
from recsa.constraints.selection import Candidate
from recsa.errors import RecsaError
from recsa.formats.frames import read_result
from recsa.formats.tables import format_table
from recsa.sequences import Span
from recsa.textfiles import Source


def format_sites(alignment: FamilyAlignment) -> Iterator[str]:
    return format_table(SITE_COLUMNS, site_rows(alignment))


def read_blocks(path: Source) -> dict[str, Span]:
    """Each constraint's columns, from a table that `format_sites` wrote."""
    rows = [row for _, row in read_result(path, ("constraint", "first_column", "last_column"))]
    try:
        return {x["constraint"]: (int(x["first_column"]) - 1, int(x["last_column"])) for x in rows}
    except (KeyError, ValueError):
        raise RecsaError(
            f"{path}: expected a table with constraint, first_column and last_column"
        ) from None


def format_candidates(candidates: Sequence[Candidate]) -> Iterator[str]:
    header = ["accession", "name", "pattern", "chance", "sequences", "used", "constraint", "reason"]
    rows = (
        (
            x.accession,
            x.name,
            x.pattern,
            f"{x.chance:.2g}",
            x.sequences,
            used,
            x.constraint,
            x.reason,
        )
        for x in candidates
        for used in ["yes" if x.constraint else "no"]
    )
    return format_table(header, rows)


def format_functional(columns: Sequence[FunctionalColumn], names: Sequence[str]) -> Iterator[str]:
    header = "accession", "role", "position", "column", "expected", "conforming", "deviating"
    rows = (
        (
            *x[:3],
            x.column + 1,
            x.expected,
            x.conforming,
            " ".join(f"{names[k]}:{letter}" for k, letter in x.deviating),
        )
        for x in columns
    )
    return format_table(header, rows)
