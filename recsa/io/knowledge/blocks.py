"""The columns of an alignment's motifs and sites, from the tables that recsa wrote about it."""

from recsa.core.errors import RecsaError
from recsa.core.sequences import Span
from recsa.core.textfiles import Source
from recsa.io.frames import read_result


def read_blocks(path: Source, name: str, first: str, last: str) -> dict[str, Span]:
    """The other arguments name the table's columns."""
    wanted = list(dict.fromkeys((name, first, last)))
    # A constraints table may have been edited by hand. The label of a site may start with #.
    rows = [row for _, row in read_result(path, wanted, comments=name != "site")]
    try:
        return {row[name]: (int(row[first]) - 1, int(row[last])) for row in rows}
    except (KeyError, ValueError):
        raise RecsaError(f"{path}: expected a table with {', '.join(wanted)}") from None
