"""Where the constraints are bound in a multiple alignment, and what became of the candidates."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from recsa.constraints.selection import Candidate
from recsa.errors import RecsaError
from recsa.formats.frames import read_result
from recsa.formats.tables import format_table
from recsa.multiple.result import SITE_COLUMNS, FamilyAlignment, site_rows
from recsa.sequences import Span
from recsa.textfiles import Source

SITE_COLOURS = ("d1495b", "00798c", "b8860b", "6a4c93", "3f7d20", "c75b12", "30638e", "a23b72")

_RANGE_IN_NAME = re.compile(r"(.+)/(\d+)-\d+")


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


def format_features(alignment: FamilyAlignment) -> Iterator[str]:
    """A Jalview features file.

    Jalview reads the name ``a/11-50`` as the sequence a, numbered from 11. Where that leaves two
    sequences with one name, they are given by their index.
    """
    ranges = [_RANGE_IN_NAME.fullmatch(name) for name in alignment.names]
    names = [x[1] if x else name for x, name in zip(ranges, alignment.names, strict=True)]
    offsets, uses = [int(x[2]) - 1 if x else 0 for x in ranges], Counter(names)
    labels = [site.constraint.replace("<", "^") for site in alignment.sites]  # Not as HTML.
    for number, label in enumerate(labels):
        yield f"{label}\t{SITE_COLOURS[number % len(SITE_COLOURS)]}\n"
    for label, site in zip(labels, alignment.sites, strict=True):
        for k, (start, end) in site.spans.items():
            sequence = f"{names[k]}\t-1" if uses[names[k]] == 1 else f"ID_NOT_SPECIFIED\t{k}"
            yield f"{label}\t{sequence}\t{offsets[k] + start + 1}\t{offsets[k] + end}\t{label}\n"
