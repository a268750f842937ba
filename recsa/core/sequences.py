"""Named sequences and the residue alphabet."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import singledispatch
from typing import NamedTuple

from recsa.core.errors import RecsaError

ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZ*"
AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
BASES = "ACGTUMRWSYKVHDBNX"
"""IUPAC's codes, and X, which stands for N."""
GAP = "-"
CODON = 3
MAX_LENGTH = 1_000_000

_PERCENT = {
    "A": 8.25, "C": 1.38, "D": 5.46, "E": 6.72, "F": 3.86, "G": 7.07, "H": 2.27,
    "I": 5.91, "K": 5.80, "L": 9.65, "M": 2.41, "N": 4.06, "P": 4.74, "Q": 3.93,
    "R": 5.53, "S": 6.65, "T": 5.36, "V": 6.86, "W": 1.10, "Y": 2.92,
}  # fmt: skip
COMPOSITION = {letter: share / sum(_PERCENT.values()) for letter, share in _PERCENT.items()}
"""Each amino acid's share of UniProtKB/Swiss-Prot."""

Span = tuple[int, int]
"""A stretch of a sequence: 0-based, half-open."""
Number = int | str
"""What people call a residue: 35, -2, or with a structure's insertion code "184A"."""
NO_NUMBER = ""
HELIX, STRAND, COIL = "H", "E", "-"

FEWEST_BASES = 20
"""Fewer letters could be a peptide's."""
_MOST_AMBIGUOUS, _MOST_STRAY = 0.3, 0.02
"""The shares of a DNA family's letters that are no plain base, and that are no IUPAC code either.
Usual proteins have 0.73 and 0.34, and metallothioneins, rich in C, G and T, about 0.4 and 0.08."""

_NOT_A_RESIDUE = re.compile(r"[^A-Za-z*]")
_CODES = bytes.maketrans((ALPHABET + ALPHABET.lower()).encode(), 2 * bytes(range(len(ALPHABET))))


class Known(NamedTuple):
    """A residue whose function is known."""

    position: int
    """From 0."""
    label: str
    where: str = ""
    """The file and line, if it is from the user's table and not one of UniProt's features."""
    seed: int = 0
    column: int = 0
    """Both count from 1, if all that is known is its column in a seed."""
    residue: str = ""
    """UniProt's, if the member has another."""
    variant: str = ""
    """The residue that a variant has in its place."""

    @property
    def is_seed(self) -> bool:
        return self.seed > 0


@dataclass(frozen=True)
class Record:
    """A sequence with its name. `description` is the rest of its FASTA header."""

    name: str
    residues: str
    description: str = ""
    spelling: str = ""
    """What the input has for the residues, if that differs: codons, or `?` and `!` for X."""
    known: tuple[Known, ...] = ()
    numbers: tuple[Number, ...] = ()
    """Of each residue, if a paper's or a structure's take the place of plain counting."""
    secondary: str = ""
    """For each residue, `HELIX`, `STRAND` or `COIL`, if a structure tells."""

    def __post_init__(self) -> None:
        if not isinstance(self.residues, str):
            raise TypeError(f"{self.name}: expected a str, got {type(self.residues).__name__}")
        if bad := _NOT_A_RESIDUE.search(self.residues):
            raise RecsaError(
                f"{self.name}: {bad.group()!r} at position {bad.start() + 1} is not a residue"
            )
        if len(self.residues) > MAX_LENGTH:
            raise RecsaError(
                f"{self.name}: {len(self.residues):,} residues, over the limit of {MAX_LENGTH:,}"
            )

    def __len__(self) -> int:
        return len(self.residues)

    @property
    def is_nucleic(self) -> bool:
        """Whether this is too long and too rich in the bases' letters to be a protein."""
        others = len(self.residues.encode().translate(None, b"ACGTUNacgtun"))
        if FEWEST_BASES * max(others, 1) > len(self.residues):
            return False
        return len(set(self.residues.upper()) & set("ACGTU")) > 3

    @property
    def final_stop(self) -> str:
        """For a translated gene, its stop codon if it has one."""
        return self.spelling[CODON * len(self) :]

    @property
    def codes(self) -> bytes:
        """Each residue's index in `ALPHABET`, whatever its case."""
        return codes_of(self.residues)


@singledispatch
def are_nucleic(records: Iterable[Record]) -> bool:
    """Whether a family is DNA or RNA, by the letters of all its members together."""
    return spell_bases(["".join([record.residues for record in records])])


def spell_bases(parts: Iterable[str]) -> bool:
    """Whether all of these residues together are DNA or RNA."""
    total = ambiguous = stray = 0
    seen = set[str]()
    for part in parts:
        letters = part.upper().encode().replace(b"X", b"")
        others = letters.translate(None, b"ACGTUN")
        total, ambiguous = total + len(letters), ambiguous + len(others)
        stray += len(others.translate(None, BASES.encode()))
        seen.update(base for base in "ACGTU" if ord(base) in letters)
    if not ambiguous and "U" in seen and "T" not in seen:
        return True
    return (
        total >= FEWEST_BASES
        and ambiguous <= _MOST_AMBIGUOUS * total
        and stray <= _MOST_STRAY * total
        and len(seen) > 3
    )


def codes_of(text: str) -> bytes:
    """Characters that are not residues stay as they are."""
    return text.encode().translate(_CODES)


def as_records(sequences: Iterable[str] | Mapping[str, str]) -> list[Record]:
    """Wrap the sequences of a Python call; those without a name are named by their index."""
    if isinstance(sequences, str):
        raise TypeError("expected several sequences, got one str")
    if isinstance(sequences, Mapping):
        return [Record(name, residues) for name, residues in sequences.items()]
    return [Record(f"sequence {index}", residues) for index, residues in enumerate(sequences)]


def overlap(a: Span, b: Span) -> int:
    """How many positions two spans have in common."""
    return max(min(a[1], b[1]) - max(a[0], b[0]), 0)
