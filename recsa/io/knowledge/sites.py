"""The residues that a user knows: a list, a small table, or a file of UniProt's features."""

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import NamedTuple

from recsa.core.errors import RecsaError, listing, located, quote
from recsa.core.messages import warn
from recsa.core.numbers import SITE_LIKE, is_list_of_sites
from recsa.core.textfiles import is_path, read_lines, source_name
from recsa.io.frames import parse_frame
from recsa.io.knowledge.positions import Position, parse_position, parse_residue
from recsa.io.sequences.foreign import parse_foreign
from recsa.io.sequences.recognition import ID_COLUMNS, head_of, recognize
from recsa.io.sequences.uniprot import (
    GFF_LINE,
    TABLE_COLUMNS,
    Entry,
    entries_in_gff,
    entries_in_json,
    entry_in_row,
)
from recsa.io.tables import parse_cell
from recsa.options import Input

COLUMNS = ("sequence", "position", "label", "residue")

_OTHER_NAMES = ("aa", "amino_acid")
"""Of the column `residue`."""
_WORD = re.compile(r"[^\s,;]+")


class Stated(NamedTuple):
    """A row of the user's table, or an item of a list."""

    where: str
    sequence: str
    """Empty for the reference."""
    position: Position
    label: str


class KnownSites(NamedTuple):
    """Either a table's `rows`, or those of UniProt's `entries` that have sites."""

    source: str
    rows: Sequence[Stated] = ()
    entries: Sequence[Entry] = ()

    @property
    def needs_reference(self) -> bool:
        return any(not row.sequence for row in self.rows)


def read_known(path: Input) -> KnownSites:
    """From Python, also a pandas table, rows with the `COLUMNS`, or a list of positions."""
    if isinstance(path, str) and is_list_of_sites(path):
        path = _WORD.findall(path)
    if not is_path(path):
        if hasattr(path, "iterrows"):
            path = path.rename(columns=lambda x: "_".join(str(x).lower().split()))
            cells = [row.dropna().map(str).to_dict() for _, row in path.iterrows()]
        elif all(isinstance(item, str | Integral) for item in path):
            return _from_list("sites", (("sites", str(item).strip()) for item in path))
        else:
            names = [*COLUMNS, "further values"]
            cells = [dict(zip(names, map(str, row), strict=False)) for row in path]
        return _from_rows("sites", [(f"sites, row {k}", x) for k, x in enumerate(cells, 1)])
    lines, source = read_lines(path), source_name(path)
    head = head_of(lines)
    kind = recognize(head) if head else ""
    if kind in ("swiss", "uniprot-xml"):
        records = parse_foreign(kind, [line.rstrip() for line in lines], source)
        entries = (
            Entry(source, x.name, x.entry_name, x.text, len(x.text), x.known) for x in records
        )
        return _from_entries(source, entries)
    if kind == "uniprot-json":
        return _from_entries(source, entries_in_json("\n".join(lines), source))
    if any(map(GFF_LINE.match, head)):
        return _from_entries(source, entries_in_gff(lines, source))
    lines = ["" if line.startswith("#") else line for line in lines]
    words = [
        (f"{source}, line {number}", word)
        for number, line in enumerate(lines, 1)
        for word in _WORD.findall(line.partition("#")[0])
    ]
    if words and re.fullmatch(SITE_LIKE, words[0][1]):
        return _from_list(source, words)
    table = parse_frame(lines, source, (*COLUMNS, "variant", *TABLE_COLUMNS, "entry", "entry_name"))
    key = next((column for column in ID_COLUMNS if column in table.frame), None)
    if key and any(column in table.frame for column in TABLE_COLUMNS):
        return _from_entries(source, (entry_in_row(*row, key) for row in table.rows()))
    if not {"position", "variant"} & set(table.frame):
        raise RecsaError(
            f"{table.where}: expected a header with sequence, position and label, a list such as"
            " K72 R175H 94-96, or UniProt's features as text, XML, JSON, GFF or a table"
        )
    return _from_rows(source, list(table.rows()))


def _from_entries(source: str, entries: Iterable[Entry]) -> KnownSites:
    return KnownSites(source, entries=[entry for entry in entries if entry.known])


def _from_rows(source: str, rows: Sequence[tuple[str, Mapping[str, str]]]) -> KnownSites:
    filled = dict.fromkeys(column for _, cells in rows for column in cells)
    known = *COLUMNS, *_OTHER_NAMES, "position" if "position" in filled else "variant"
    if unknown := [x for x in filled if x not in known]:
        warn(f"{source}: ignored the columns {listing(unknown)}; it may have {', '.join(COLUMNS)}")
    stated, spellings = [_stated(*row, "sequence" in filled) for row in rows], dict[str, Stated]()
    for row in {x.label: x for x in reversed(stated)}.values():
        if (other := spellings.setdefault(row.label.casefold(), row)) is not row:
            warn(
                f"{other.where}: the labels {quote(other.label)} and {quote(row.label)} differ only"
                " in case; they are two sites, which need not share a column"
            )
    return KnownSites(source, stated)


def _from_list(source: str, words: Iterable[tuple[str, str]]) -> KnownSites:
    """Each of the `words` comes with its place."""
    return _from_rows(source, [(where, {"position": word}) for where, word in words])


def _stated(where: str, cells: Mapping[str, str], is_named: bool) -> Stated:
    """If the table `is_named`, each row needs a sequence."""
    written = cells.get("position") or cells.get("variant")
    with located(where):
        if not written or (is_named and not cells.get("sequence")):
            raise RecsaError(f"the row has no {'sequence' if written else 'position'}")
        position = parse_position(written)
        stated = filter(None, map(cells.get, ("residue", *_OTHER_NAMES)))
        letters = {position.residue, *map(parse_residue, stated)} - {""}
        if len(letters) > 1:
            raise RecsaError("its position and its residue name different amino acids")
    sequence, label = (parse_cell(cells.get(column, "")) for column in ("sequence", "label"))
    return Stated(
        where, sequence, position._replace(residue="".join(letters)), " ".join(label.split())
    )
