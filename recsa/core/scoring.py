"""Substitution scores and affine gap penalties."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from recsa.core.choices import LARGEST_SCORE
from recsa.core.errors import RecsaError
from recsa.core.matrices import load_matrix
from recsa.core.sequences import ALPHABET, AMINO_ACIDS, BASES, Record, are_nucleic
from recsa.core.textfiles import Source

_FINEST_SCALE = 10**6

# What a letter is scored as where a matrix lacks it. Any other missing letter counts as X,
# and so does a stop.
_PROTEIN_STAND_INS = {"U": "C", "O": "K", "B": "DN", "Z": "EQ", "J": "IL"}
_BASES = {"A": "A", "C": "C", "G": "G", "T": "U"}
_IUPAC = {
    "T": "T", "U": "T", "R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC",
    "B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Scoring:
    """How columns are scored. A gap of length k costs ``gap_open + (k - 1) * gap_extend``.

    Build one with `from_matrix` or `simple`. Values are held as whole multiples of
    ``1 / scale``, so fractions such as 0.5 or 0.1 add up without rounding error; anything
    finer than a millionth is rounded.

    >>> Scoring.from_matrix("BLOSUM62", gap_open=10, gap_extend=0.5)
    Scoring(name='BLOSUM62', gap_open=10, gap_extend=0.5)
    """

    name: str
    gap_open: float
    gap_extend: float
    _scale: int = field(repr=False)
    _table: NDArray[np.int64] = field(repr=False)
    _letters: str = field(repr=False)
    """Those that it has scores for; empty if it is for bases and refuses no letter."""

    @staticmethod
    def from_matrix(
        name: Source = "BLOSUM62", gap_open: float = 11, gap_extend: float = 1
    ) -> "Scoring":
        """Score with one of Biopython's substitution matrices, or a file in NCBI's format."""
        return _build(*load_matrix(name), gap_open, gap_extend)

    @staticmethod
    def simple(
        match: float = 1, mismatch: float = -1, gap_open: float = 1, gap_extend: float = 1
    ) -> "Scoring":
        """Score equal letters `match` and all others `mismatch`."""
        _check_number("match", match, -LARGEST_SCORE)
        _check_number("mismatch", mismatch, -LARGEST_SCORE)
        values = np.where(np.eye(len(ALPHABET), dtype=bool), float(match), float(mismatch))
        name = f"match {match:g}, mismatch {mismatch:g}"
        return _build(name, ALPHABET, values, gap_open, gap_extend)


@dataclass(frozen=True)
class IntegerScores:
    """A `Scoring` as the kernels take it: everything times `scale`, indexed by residue code."""

    table: NDArray[np.int64]
    gap_open: int
    gap_extend: int
    scale: int


@cache
def default_scoring() -> Scoring:
    return Scoring.from_matrix()


def suited_to(records: Sequence[Record], default: Scoring) -> Scoring:
    """For where no matrix is named: the `default`, or for DNA and RNA its gap costs and NUC.4.4."""
    return _for_bases(default.gap_open, default.gap_extend) if are_nucleic(records) else default


@cache
def _for_bases(gap_open: float, gap_extend: float) -> Scoring:
    """A stray letter is no error under a matrix that nobody has asked for. It scores 0."""
    return replace(Scoring.from_matrix("NUC.4.4", gap_open, gap_extend), _letters="")


def integer_scores(scoring: Scoring) -> IntegerScores:
    """Open up a `Scoring` for the aligners."""
    scale = scoring._scale
    return IntegerScores(
        scoring._table, round(scoring.gap_open * scale), round(scoring.gap_extend * scale), scale
    )


def is_for_proteins(scoring: Scoring) -> bool:
    return scoring._letters == ALPHABET


def is_for_bases(scoring: Scoring) -> bool:
    return set(scoring._letters) <= set(BASES) and set(scoring._letters or "ACG") >= set("ACG")


def check_scorable(scoring: Scoring, records: Iterable[Record]) -> None:
    """Refuse letters without a score, such as amino acids under a nucleotide matrix."""
    for record in () if scoring._letters in (ALPHABET, "") else records:
        if rest := record.residues.upper().lstrip(scoring._letters):
            raise RecsaError(
                f"{record.name}: the matrix {scoring.name} has no score for {rest[0]!r}"
                f" at position {len(record) - len(rest) + 1}"
            )


def _check_number(name: str, value: float, lowest: float) -> None:
    if not isinstance(value, Real) or not lowest <= value <= LARGEST_SCORE:
        hint = " (penalties are given as positive costs)" if lowest == 0 else ""
        raise RecsaError(
            f"{name} must be a number from {lowest} to {LARGEST_SCORE}, not {value!r}{hint}"
        )


def _common_scale(values: list[float]) -> int:
    denominators = (Fraction(v).limit_denominator(_FINEST_SCALE).denominator for v in values)
    return min(math.lcm(*denominators), _FINEST_SCALE)


def _meanings(letters: str) -> dict[str, str]:
    """For each letter that can be scored, the matrix's letters whose mean score it gets."""
    own = {letter: letter for letter in letters}
    if not set(AMINO_ACIDS) <= set(letters):
        bases = {base: own.get(base) or own.get(twin) for base, twin in _BASES.items()}
        if not all(bases.values()):
            return own
        codes = {x: "".join(bases[base] or "" for base in y) for x, y in _IUPAC.items()} | own
        return {"X": codes["N"]} | codes
    unknown = dict.fromkeys(ALPHABET, "X" if "X" in letters else AMINO_ACIDS)
    return unknown | _PROTEIN_STAND_INS | own | {"*": unknown["*"]}


def _build(
    name: str, letters: str, values: NDArray[np.float64], gap_open: float, gap_extend: float
) -> Scoring:
    _check_number("gap_open", gap_open, 0)
    _check_number("gap_extend", gap_extend, 0)
    scale = _common_scale([*set(values.ravel().tolist()), float(gap_open), float(gap_extend)])
    meanings = _meanings(letters)
    members = np.array([[own in meanings.get(x, "") for own in letters] for x in ALPHABET], int)
    sizes = np.maximum(members.sum(axis=1), 1)
    totals = members @ np.rint(values * scale).astype(np.int64) @ members.T
    table = np.rint(totals / np.outer(sizes, sizes)).astype(np.int64)
    table.flags.writeable = False
    scorable = "".join(letter for letter in ALPHABET if letter in meanings)
    return Scoring(name, gap_open, gap_extend, scale, table, scorable)
