"""A3M, and A2M without dots: lower-case residues are inserted, and other rows have no gap for
them."""

import re
from collections.abc import Sequence

from recsa.core.errors import RecsaError
from recsa.core.sequences import GAP
from recsa.io.sequences.fasta import RawRecord

MAX_CELLS = 2**31

_INSERTED = re.compile(r"([a-z]+)")
_NOT_IN_A_COLUMN = str.maketrans("", "", "abcdefghijklmnopqrstuvwxyz.")


def with_insert_columns(entries: Sequence[RawRecord], *, is_declared: bool) -> Sequence[RawRecord]:
    """Rows of one length. Insertions start in the first of their columns, as in HH-suite.

    Rows that have one length already are left alone, unless the file `is_declared` to be such.
    """
    texts = [entry.text for entry in entries if entry.text]
    matched = {len(text.translate(_NOT_IN_A_COLUMN)) for text in texts}
    lacks_gaps = len(set(map(len, texts))) > 1 or (is_declared and not any("." in x for x in texts))
    if len(matched) != 1 or matched == {0} or not lacks_gaps:
        return entries
    split = [_split(entry.text) for entry in entries]
    widths: dict[int, int] = {}
    for _, insertions in split:
        for place, residues in insertions.items():
            widths[place] = max(widths.get(place, 0), len(residues))
    if (width := max(matched) + sum(widths.values())) * len(entries) > MAX_CELLS:
        raise RecsaError(f"with its insertions it has {width:,} columns, over {MAX_CELLS:,} cells")
    places = sorted(widths)

    def row(columns: str, insertions: dict[int, str]) -> str:
        pieces = (
            columns[start:place] + insertions.get(place, "").ljust(widths[place], GAP)
            for start, place in zip([0, *places], places, strict=False)
        )
        return "".join(pieces) + columns[max(places, default=0) :]

    return [
        x._replace(text=x.text and row(*parts)) for x, parts in zip(entries, split, strict=True)
    ]


def _split(text: str) -> tuple[str, dict[int, str]]:
    """A row's match columns, and its insertions by how many of those come before."""
    pieces, insertions, place = _INSERTED.split(text.replace(".", "")), {}, 0
    for matched, inserted in zip(pieces[::2], pieces[1::2], strict=False):
        place += len(matched)
        insertions[place] = inserted
    return "".join(pieces[::2]), insertions
