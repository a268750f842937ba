"""A multiple alignment in the formats that other programs read."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from string import ascii_uppercase

import numpy as np
from numpy.typing import NDArray

from recsa.formats.fasta import format_fasta
from recsa.formats.tables import format_table
from recsa.multiple.result import FamilyAlignment, as_matrix, columns_of
from recsa.sequences import GAP, Record

Writer = Callable[[Sequence[Record], FamilyAlignment, Sequence[str]], Iterator[str]]

_WIDTH = 60
_UNFIT = {
    "phylip": re.compile(r"[^!-~]|[()\[\]:;,']|(?<=.{99}).+"),
    "stockholm": re.compile(r"^#|^//"),
    "nexus": re.compile(r"""[\[\];'"]"""),
}


def written_names(kind: str, names: Sequence[str]) -> list[str]:
    """The names as a format can hold them: unchanged, where it can."""
    if kind not in _UNFIT:
        return list(names)
    taken, written = set(names), []
    for name in names:
        fitting = _UNFIT[kind].sub("_", name)
        if fitting != name:
            options = (f"{fitting[:90]}_{k}" if k > 1 else fitting for k in count(1))
            taken.add(fitting := next(option for option in options if option not in taken))
        written.append(fitting)
    return written


def format_names(written: Sequence[str], names: Sequence[str]) -> Iterator[str]:
    return format_table(("written", "sequence"), zip(written, names, strict=True))


def format_alignment(
    kind: str, records: Sequence[Record], alignment: FamilyAlignment
) -> Iterator[str]:
    if kind == "fasta":
        return format_fasta(records, alignment.rows)
    if kind in ("a2m", "a3m"):
        return format_fasta(records, _with_inserts(alignment, "." if kind == "a2m" else ""))
    return _WRITERS[kind](records, alignment, written_names(kind, alignment.names))


def _with_inserts(alignment: FamilyAlignment, filler: str) -> Iterator[str]:
    """Match columns are those that half of the sequences fill, and the motifs'.

    A stop has no lower case, so its column is one too.
    """
    matrix = as_matrix(alignment.rows)
    matches = (2 * (matrix != ord(GAP)).sum(axis=0) >= len(matrix)) | (matrix == ord("*")).any(
        axis=0
    )
    for site in alignment.sites:
        matches[slice(*site.columns)] = True
    for row in alignment.rows:
        upper, lower = as_matrix([row.upper(), row.lower().replace(GAP, ".")])
        yield np.where(matches, upper, lower).tobytes().decode().replace(".", filler)


def _clustal(
    _: Sequence[Record], alignment: FamilyAlignment, names: Sequence[str]
) -> Iterator[str]:
    matrix, indent = as_matrix(alignment.rows), max(map(len, names)) + 6
    same = (matrix == matrix[0]).all(axis=0) & (matrix[0] != ord(GAP))
    lines = [*zip(names, alignment.rows, strict=True), ("", "".join(np.where(same, "*", " ")))]
    yield "CLUSTAL multiple sequence alignment by recsa\n\n"
    for start in range(0, matrix.shape[1], _WIDTH):
        yield "\n" + "".join(
            f"{name:{indent}}{row[start : start + _WIDTH]}\n" for name, row in lines
        )


def _stockholm(
    records: Sequence[Record], alignment: FamilyAlignment, names: Sequence[str]
) -> Iterator[str]:
    width, indent = len(alignment.rows[0]), max(max(map(len, names)) + 9, 13)
    yield "# STOCKHOLM 1.0\n"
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
    for name, row, own in zip(names, alignment.rows, alignment.residue_confidence, strict=True):
        marks = np.full(width, ord("."), np.uint8)
        marks[columns_of(row)] = _posterior_marks(own)
        yield f"{name:{indent}}{row}\n{f'#=GR {name} PP':{indent}}{marks.tobytes().decode()}\n"
    consensus = _posterior_marks(alignment.column_confidence).tobytes().decode()
    yield f"{'#=GC PP_cons':{indent}}{consensus}\n"
    yield f"{'#=GC motif':{indent}}{''.join(motifs)}\n//\n"


def _posterior_marks(confidence: NDArray[np.floating]) -> NDArray[np.uint8]:
    """HMMER's code: the nearest tenth as a digit, and * from 0.95."""
    return np.frombuffer(b"0123456789*", np.uint8)[(confidence * 10 + 0.5).astype(int)]


def _phylip(_: Sequence[Record], alignment: FamilyAlignment, names: Sequence[str]) -> Iterator[str]:
    """Relaxed PHYLIP. With names of up to 9 characters it is strict PHYLIP too."""
    indent = max(max(map(len, names)) + 1, 10)
    yield f" {len(names)} {len(alignment.rows[0])}\n"
    for name, row in zip(names, alignment.rows, strict=True):
        yield f"{name:{indent}}{row}\n"


def _nexus(
    records: Sequence[Record], alignment: FamilyAlignment, names: Sequence[str]
) -> Iterator[str]:
    letters = set("".join(record.residues for record in records).upper())
    if letters & set("JOU") and not letters <= set("ACGUN"):
        # NEXUS's protein type lacks these letters.
        datatype = f'standard symbols="{"".join(sorted(letters))}"'
    elif all(record.is_nucleic for record in records) and letters <= set("ACGTUMRWSYKVHDBN"):
        datatype = "rna" if "U" in letters else "dna"
    else:
        datatype = "rna" if "U" in letters else "protein"
    labels = [
        name if name.isascii() and name.isalnum() and name[0].isalpha() else f"'{name}'"
        for name in names
    ]
    indent = max(map(len, labels)) + 1
    yield f"#NEXUS\nbegin data;\ndimensions ntax={len(names)} nchar={len(alignment.rows[0])};\n"
    yield f"format datatype={datatype} missing=? gap=-;\nmatrix\n"
    for label, row in zip(labels, alignment.rows, strict=True):
        yield f"{label:{indent}}{row}\n"
    yield ";\nend;\n"


_WRITERS: dict[str, Writer] = {
    "clustal": _clustal,
    "stockholm": _stockholm,
    "phylip": _phylip,
    "nexus": _nexus,
}
