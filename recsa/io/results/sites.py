"""Where the constraints are bound in a multiple alignment, and what became of the candidates."""

from collections.abc import Iterator, Sequence
from itertools import repeat

import numpy as np

from recsa.core.flat import Spans
from recsa.core.rows import matrix_of, row_chunks
from recsa.core.sequences import GAP, NO_NUMBER
from recsa.engine.alignment.functional import FunctionalColumn
from recsa.engine.alignment.numbering import reference_numbers
from recsa.engine.alignment.result import Alignment
from recsa.engine.constraints.selection import Candidate
from recsa.io.results.measures import with_reference
from recsa.io.tables import format_table

SITE_COLUMNS = (
    *("constraint", "sequence", "start", "end"),
    *("first_column", "last_column", "match", "mismatches"),
)


def format_sites(alignment: Alignment) -> Iterator[str]:
    return format_table(site_header(alignment), site_rows(alignment))


def format_candidates(candidates: Sequence[Candidate]) -> Iterator[str]:
    header = ["accession", "name", "pattern", "chance", "sequences", "used", "constraint", "reason"]

    def row(x: Candidate) -> tuple[object, ...]:
        entry, used = (x.accession, x.name, x.pattern), "yes" if x.constraint else "no"
        return *entry, f"{x.chance:.2g}", x.sequences, used, x.constraint, x.reason

    return format_table(header, map(row, candidates))


def format_functional(columns: Sequence[FunctionalColumn], alignment: Alignment) -> Iterator[str]:
    names = alignment.names
    header = "accession", "role", "position", "column", "expected", "conforming", "deviating"
    rows = []
    for x in columns:
        deviating = " ".join(f"{names[k]}:{letter}" for k, letter in x.deviating)
        counts = x.expected, x.conforming, deviating
        rows.append((x.accession, x.role, x.position, x.column + 1, *counts))
    return with_reference(header, rows, [x.column for x in columns], reference_numbers(alignment))


def site_header(alignment: Alignment) -> tuple[str, ...]:
    return SITE_COLUMNS + ("reference_start", "reference_end") * (alignment.reference is not None)


def site_rows(alignment: Alignment) -> Iterator[tuple[object, ...]]:
    """The cells under `site_header`, for each carrier of each constraint."""
    reference = reference_numbers(alignment)
    for site in alignment.sites:
        first, stop = site.columns
        numbers = [x for x in reference[first:stop] if x != NO_NUMBER] if reference else []
        more = ((numbers or [""])[0], (numbers or [""])[-1]) if reference else ()
        spans = Spans.of(site.spans)
        for some in row_chunks(alignment.rows, spans.sequences):
            starts, ends = spans.rows[spans.sequences.searchsorted(some)].T
            block = np.full((len(some), stop - first + 1), ord(" "), np.uint8)
            block[:, :-1] = matrix_of(alignment.rows, some)[:, first:stop]
            matches, carriers = block.tobytes().decode().replace(GAP, "").split(" "), some.tolist()
            yield from zip(
                repeat(site.constraint),
                map(alignment.names.__getitem__, carriers),
                (starts + 1).tolist(),
                ends.tolist(),
                repeat(first + 1),
                repeat(stop),
                matches,
                map(site.mismatches.get, carriers, repeat(0)),
                *map(repeat, more),
            )
