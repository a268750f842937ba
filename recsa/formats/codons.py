"""Coding DNA, which is aligned as the protein that it stands for."""

import warnings
from collections.abc import Sequence
from functools import cache

from recsa.errors import RecsaError, listing
from recsa.sequences import GAP, Record

CODON = 3

_BASES = "ACGTUMRWSYKVHDBNX"


def check_genetic_code(number: int) -> None:
    from Bio.Data.CodonTable import generic_by_id

    if number not in generic_by_id:
        known = ", ".join(map(str, sorted(generic_by_id)))
        raise RecsaError(f"there is no genetic code {number}; NCBI's tables are {known}")


def translated(records: Sequence[Record], genetic_code: int) -> list[Record]:
    """Each protein has its bases as its `spelling`. One error names every record that has none."""
    check_genetic_code(genetic_code)
    proteins, faults = [], []
    for record in records:
        try:
            bases = record.spelling or record.residues
            proteins.append(
                Record(
                    record.name, _protein(record.residues, genetic_code), record.description, bases
                )
            )
        except RecsaError as error:
            faults.append(f"{record.name}: {error}")
    if faults:
        raise RecsaError(listing(faults, 20, "; "))
    return proteins


def _protein(bases: str, genetic_code: int) -> str:
    if rest := bases.lstrip(_BASES):
        raise RecsaError(f"{rest[0]!r} at position {len(bases) - len(rest) + 1} is not a base")
    if len(bases) % CODON:
        raise RecsaError(f"its {len(bases)} bases are no multiple of three")
    codons = (bases[at : at + CODON] for at in range(0, len(bases), CODON))
    protein = "".join(_amino_acid(codon, genetic_code) for codon in codons).removesuffix("*")
    if "*" in protein:
        at = CODON * protein.index("*")
        stop = f"{bases[at : at + CODON]} at base {at + 1}"
        raise RecsaError(f"an inner stop, {stop}, in genetic code {genetic_code}")
    if not protein:
        raise RecsaError("it has only a stop")
    return protein


@cache
def _amino_acid(codon: str, genetic_code: int) -> str:
    from Bio.Seq import translate

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # In some codes, a codon is a stop only at a gene's end.
        return str(translate(codon.replace("U", "T").replace("X", "N"), genetic_code))


def translated_rows(proteins: Sequence[Record], rows: Sequence[str]) -> list[str]:
    """The protein rows of a codon alignment, without its column of final stops."""
    pairs = zip(proteins, rows, strict=True)
    has_stops = any(len(protein.spelling) > CODON * len(protein) for protein in proteins)
    protein_rows = []
    for protein, row in pairs:
        codons = [row[at : at + CODON] for at in range(0, len(row), CODON)]
        if any(GAP in codon and codon != GAP * CODON for codon in codons):
            raise RecsaError(f"{protein.name}: a gap splits a codon")
        inner = codons[:-1] if has_stops else codons
        if sum(GAP not in codon for codon in inner) != len(protein):
            raise RecsaError(f"{protein.name}: final stops need the last column to themselves")
        residues = iter(protein.residues)
        protein_rows.append("".join(GAP if GAP in codon else next(residues) for codon in inner))
    return protein_rows
