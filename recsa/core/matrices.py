"""Substitution matrices: Biopython's by name, and files in NCBI's format."""

import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.core.choices import LARGEST_SCORE
from recsa.core.errors import RecsaError, located
from recsa.core.sequences import ALPHABET
from recsa.core.textfiles import Source, read_lines


class Matrix(NamedTuple):
    name: str
    letters: str
    values: NDArray[np.float64]
    """``values[letter of a, letter of b]``"""


def load_matrix(source: Source) -> Matrix:
    """Biopython's matrix of this name, whatever its case, or else the file at this path."""
    if source == "BLOSUM62" and (path := _biopythons_file(source)).is_file():
        return _read(str(path))._replace(name=source)
    if isinstance(source, str) and source.upper() in _names():
        return _named(source.upper())
    if not os.path.exists(source):  # noqa: PTH110  Path.exists raises for a name that is too long.
        raise RecsaError(
            f"unknown matrix {os.fspath(source)!r}: it is neither a file nor one of Biopython's"
            f" {', '.join(_names())}"
        )
    return _read(os.fspath(source))


def _biopythons_file(name: str) -> Path:
    """Importing the package that reads it would take a tenth of a small family's run."""
    found = find_spec("Bio")
    return Path((found and found.origin) or "").parent / "Align/substitution_matrices/data" / name


@cache
def _names() -> list[str]:
    from Bio.Align import substitution_matrices

    return substitution_matrices.load()


@cache
def _named(name: str) -> Matrix:
    from Bio.Align import substitution_matrices

    matrix = substitution_matrices.load(name)
    if any(len(letter) > 1 for letter in matrix.alphabet):
        raise RecsaError(f"the matrix {name} scores codons, not single residues")
    return Matrix(name, "".join(matrix.alphabet), np.array(matrix, dtype=np.float64))


def _read(path: str) -> Matrix:
    """Biopython's reader takes a cut or misprinted file without a word, so this one is ours."""
    lines = (
        (k, line.partition("#")[0].upper().split()) for k, line in enumerate(read_lines(path), 1)
    )
    filled = [(f"{path}, line {k}", fields) for k, fields in lines if fields]
    if not filled:
        raise RecsaError(f"{path}: the file has no matrix")
    (where, letters), *body = filled
    if not set(letters) <= set(ALPHABET) or len(set(letters)) < len(letters):
        raise RecsaError(f"{where}: expected a header that lists each residue's letter once")
    rows: dict[str, list[float]] = {}
    for number, (where, fields) in enumerate(body):
        with located(where):
            if fields[0] not in letters and len(fields) == len(letters) > number:
                fields = [letters[number], *fields]  # Some of NCBI's own files label no row.
            if fields[0] not in letters or fields[0] in rows:
                raise RecsaError(f"{fields[0]!r} is not a letter of the header that lacks a row")
            if len(fields) != len(letters) + 1:
                raise RecsaError(f"{len(fields) - 1} scores for {len(letters)} letters")
            rows[fields[0]] = [_score(field) for field in fields[1:]]
    if missing := [letter for letter in letters if letter not in rows]:
        raise RecsaError(f"{path}: no row for {missing[0]!r}; the file may be cut short")
    values = np.array([rows[letter] for letter in letters])
    return Matrix(os.path.split(path)[1], "".join(letters), values)


def _score(field: str) -> float:
    try:
        score = float(field.replace("\u2212", "-"))
    except ValueError:
        raise RecsaError(f"{field!r} is not a number") from None
    if not abs(score) <= LARGEST_SCORE:
        raise RecsaError(f"{field} is not a score from -{LARGEST_SCORE} to {LARGEST_SCORE}")
    return score
