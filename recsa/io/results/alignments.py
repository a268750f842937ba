"""A multiple alignment in the formats that other programs read."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, repeat
from pathlib import Path
from string import ascii_uppercase

import numpy as np
from numpy.typing import NDArray

from recsa.core.errors import listing
from recsa.core.members import Sequences
from recsa.core.messages import warn
from recsa.core.rows import as_matrix, columns_of, matrix_of, row_chunks
from recsa.core.sequences import ALPHABET, BASES, GAP
from recsa.engine.alignment.written import Written
from recsa.engine.trees.newick import renamed_newick
from recsa.io.atomic import Content
from recsa.io.results.names import format_names, names_in
from recsa.io.sequences.fasta import format_fasta

Writer = Callable[[Written, Sequence[str]], Iterator[str]]

_WIDTH = 60
_UNREAD_IN_PROTEIN = {"nexus": "BJOUZ*!", "phylip": "JOU!"}
"""By MrBayes or IQ-TREE, and by RAxML. The readers of all other formats take no `?` or `!`."""
_NO_BASES = "".join(letter for letter in ALPHABET if letter not in BASES)


def alignment_files(path: Path, kind: str, written: Written) -> dict[Path, Content]:
    """If the format changes names, a table of them and a tree with them go beside the alignment.

    So does the tree of an alignment that has lost rows, or whose rows have new ranges.
    """
    names, files = written.alignment.names, dict[Path, Content]()
    files[path] = format_alignment(kind, written)
    if (changed := names_in(kind, written)) != list(names):
        files[path.with_name(f"{path.name}.names.tsv")] = format_names(changed, names)
    if changed != list(names) or written.lost_rows or written.old_names:
        files[path.with_name(f"{path.name}.tree.nwk")] = tree_for(kind, written)
    return files


def tree_for(kind: str, written: Written) -> str:
    """The guide tree, with the names that the alignment has in this format."""
    names, tree = written.alignment.names, written.alignment.tree
    changed = names_in(kind, written)
    return tree if changed == list(names) else renamed_newick(tree, names, changed)


def warn_about_format(kind: str, written: Written) -> None:
    """Say what the format's readers would not have taken."""
    names, rows = written.alignment.names, written.alignment.rows
    if (changed := names_in(kind, written)) != list(names):
        renamed = [f"{old} as {new}" for old, new in zip(names, changed, strict=True) if old != new]
        warn(f"in {kind}, wrote {listing(renamed)}")
    for old, new in replaced_letters(kind, written).items():
        if owners := [name for name, row in zip(names, rows, strict=True) if old in row]:
            warn(f"in {kind}, replaced {old} by {new} in {listing(owners)}")


def replaced_letters(kind: str, written: Written) -> dict[str, str]:
    """The letters that a format's readers refuse, with what is written instead."""
    if kind == "fasta":
        return {}
    if written.is_nucleic:
        is_strict = kind in _UNREAD_IN_PROTEIN
        replaced = dict.fromkeys(_NO_BASES + "X!" if is_strict else "?!", "N")
        return replaced | ({"U": "T"} if kind == "nexus" and not is_rna(written) else {})
    if kind in ("a2m", "a3m") and written.query is not None:
        return dict.fromkeys("?!*", "X")  # A stop has no lower case.
    return dict.fromkeys(_UNREAD_IN_PROTEIN.get(kind, "?!"), "X")


def is_rna(written: Written) -> bool:
    rows = written.alignment.rows
    return any("U" in row for row in rows) and not any("T" in row for row in rows)


def format_alignment(kind: str, written: Written) -> Iterator[str]:
    if kind == "fasta":
        return _fasta(written)
    table = str.maketrans(replaced_letters(kind, written))
    rows = tuple(row.translate(table) for row in written.alignment.rows)
    written = replace(written, alignment=replace(written.alignment, rows=rows))
    if kind in ("a2m", "a3m"):
        return _with_inserts(written, "." if kind == "a2m" else "")
    return _WRITERS[kind](written, names_in(kind, written))


def _fasta(written: Written) -> Iterator[str]:
    """As `format_fasta`, for many rows at a time."""
    records, rows = Sequences.of(written.records), written.alignment.rows
    whole, rest = divmod(len(rows[0]), _WIDTH)
    for some in row_chunks(rows):
        matrix, chosen = matrix_of(rows, some), slice(some[0], some[-1] + 1)
        # Each line has its end, and each row a mark at which the text is split.
        text = np.full((len(some), len(rows[0]) + whole + bool(rest) + 1), ord("\n"), np.uint8)
        for line in range(whole + bool(rest)):
            letters = matrix[:, line * _WIDTH : (line + 1) * _WIDTH]
            text[:, line * (_WIDTH + 1) :][:, : letters.shape[1]] = letters
        text[:, -1] = ord(">")
        bodies = text.tobytes().decode().split(">")
        titles = map(
            " ".join, zip(records.names[chosen], records.descriptions[chosen], strict=True)
        )
        headers = map(str.rstrip, titles)
        yield "".join(chain.from_iterable(zip(repeat(">"), headers, repeat("\n"), bodies)))


def _with_inserts(written: Written, filler: str) -> Iterator[str]:
    """A stop has no lower case, so its column is a match column. A query comes first."""
    rows, query = written.alignment.rows, written.query
    matches = written.match_columns() | (as_matrix(rows) == ord("*")).any(axis=0)

    def with_case(row: str) -> str:
        upper, lower = as_matrix([row.upper(), row.lower().replace(GAP, ".")])
        return np.where(matches, upper, lower).tobytes().decode().replace(".", filler)

    order = sorted(range(len(rows)), key=lambda k: k != query)
    records = [written.records[k] for k in order]
    # ColabFold reads a sequence from one line.
    return format_fasta(records, (with_case(rows[k]) for k in order), wrap=query is None)


def _clustal(written: Written, names: Sequence[str]) -> Iterator[str]:
    alignment = written.alignment
    matrix, indent = as_matrix(alignment.rows), max(map(len, names)) + 6
    same = (matrix == matrix[0]).all(axis=0) & (matrix[0] != ord(GAP))
    lines = [*zip(names, alignment.rows, strict=True), ("", "".join(np.where(same, "*", " ")))]
    yield "CLUSTAL multiple sequence alignment by recsa\n\n"
    for start in range(0, matrix.shape[1], _WIDTH):
        yield "\n" + "".join(
            f"{name:{indent}}{row[start : start + _WIDTH]}\n" for name, row in lines
        )


def _stockholm(written: Written, names: Sequence[str]) -> Iterator[str]:
    records, alignment = written.records, written.alignment
    given = defaultdict[tuple[str, str], dict[str, str]](dict)
    for line in written.markup:
        given[line.kind, line.row][line.feature] = line.text
    longest = max((len(x.feature) for x in written.markup if x.kind != "GF"), default=2)
    width, indent = len(alignment.rows[0]), max(max(map(len, names)) + 7 + max(longest, 2), 13)
    yield "# STOCKHOLM 1.0\n"
    yield from (f"#=GF {x.feature} {x.text}\n" for x in written.markup if x.kind == "GF")
    motifs = ["."] * width
    for number, site in enumerate(alignment.sites):
        letter, (first, stop) = ascii_uppercase[number % 26], site.columns
        motifs[first:stop] = letter * (stop - first)
        yield f"#=GF CC Motif {letter}, columns {first + 1}-{stop}: {site.constraint}\n"
    # HMMER takes the sequences' order from their first mention, so all or none are described.
    for name, record in (
        zip(names, records, strict=True) if any(r.description for r in records) else ()
    ):
        yield f"#=GS {name} DE {record.description or '-'}\n"
    yield "\n"
    for k, (name, row) in enumerate(zip(names, alignment.rows, strict=True)):
        marks = np.full(width, ord("."), np.uint8)
        marks[columns_of(row)] = _posterior_marks(alignment.residue_confidence[k])
        yield f"{name:{indent}}{row}\n{f'#=GR {name} PP':{indent}}{marks.tobytes().decode()}\n"
        as_read = written.old_names.get(records[k].name, records[k].name)
        for feature, text in given.get(("GR", as_read), {}).items():
            yield f"{f'#=GR {name} {feature}':{indent}}{text}\n"
    consensus = _posterior_marks(alignment.column_confidence).tobytes().decode()
    yield f"{'#=GC PP_cons':{indent}}{consensus}\n"
    matches = "".join(np.where(written.match_columns(), "x", "."))
    for feature, text in ({"RF": matches} | given["GC", ""]).items():
        yield f"{f'#=GC {feature}':{indent}}{text}\n"
    yield f"{'#=GC motif':{indent}}{''.join(motifs)}\n//\n"


def _posterior_marks(confidence: NDArray[np.floating]) -> NDArray[np.uint8]:
    """HMMER's code: the nearest tenth as a digit, and * from 0.95."""
    return np.frombuffer(b"0123456789*", np.uint8)[(confidence * 10 + 0.5).astype(int)]


def _phylip(written: Written, names: Sequence[str]) -> Iterator[str]:
    """Relaxed PHYLIP, with the two spaces that end a name for codeml.

    With names of up to 10 characters it is strict PHYLIP too.
    """
    alignment, indent = written.alignment, max(max(map(len, names)) + 2, 10)
    yield f" {len(names)} {len(alignment.rows[0])}\n"
    for name, row in zip(names, alignment.rows, strict=True):
        yield f"{name:{indent}}{row}\n"


def _nexus(written: Written, names: Sequence[str]) -> Iterator[str]:
    alignment, indent, datatype = written.alignment, max(map(len, names)) + 1, "protein"
    if written.is_nucleic:
        datatype = "rna" if is_rna(written) else "dna"
    yield f"#NEXUS\nbegin data;\ndimensions ntax={len(names)} nchar={len(alignment.rows[0])};\n"
    yield f"format datatype={datatype} missing=? gap=-;\nmatrix\n"
    for name, row in zip(names, alignment.rows, strict=True):
        yield f"{name:{indent}}{row}\n"
    yield ";\nend;\n"


_WRITERS: dict[str, Writer] = {
    "clustal": _clustal,
    "stockholm": _stockholm,
    "phylip": _phylip,
    "nexus": _nexus,
}
