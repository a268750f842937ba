"""Where the constraints are bound in a multiple alignment, and what became of the candidates."""

from collections.abc import Iterator, Sequence

from recsa.alignment.functional import FunctionalColumn
from recsa.alignment.numbering import reference_numbers
from recsa.alignment.result import FamilyAlignment, site_header, site_rows
from recsa.constraints.selection import Candidate
from recsa.errors import RecsaError
from recsa.formats.frames import read_result
from recsa.formats.measures import with_reference
from recsa.formats.tables import format_table
from recsa.sequences import Span
from recsa.textfiles import Source


def format_sites(alignment: FamilyAlignment) -> Iterator[str]:
    return format_table(site_header(alignment), site_rows(alignment))


def read_blocks(path: Source) -> dict[str, Span]:
    """Each constraint's columns, from a table that `format_sites` wrote."""
    rows = [row for _, row in read_result(path, ("constraint", "first_column", "last_column"))]
    try:
        return {x["constraint"]: (int(x["first_column"]) - 1, int(x["last_column"])) for x in rows}
    except (KeyError, ValueError):
        raise RecsaError(
            f"{path}: expected a table with constraint, first_column and last_column"
        ) from None


def read_marked(path: Source) -> dict[str, Span]:
    """Each site's column, from a residues.tsv."""
    rows = [row for _, row in read_result(path, ("site", "column"), comments=False)]
    try:
        return {x["site"]: (int(x["column"]) - 1, int(x["column"])) for x in rows}
    except (KeyError, ValueError):
        raise RecsaError(f"{path}: expected a table with site and column") from None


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


def format_functional(
    columns: Sequence[FunctionalColumn], alignment: FamilyAlignment
) -> Iterator[str]:
    names = alignment.names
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
    return with_reference(header, rows, [x.column for x in columns], reference_numbers(alignment))
