"""Coding DNA, which is aligned as the protein that it stands for."""

import warnings
from collections.abc import Sequence
from functools import cache
from itertools import groupby, product
from typing import Any

from recsa.core.errors import RecsaError, listing
from recsa.core.genetic_codes import check_genetic_code
from recsa.core.messages import warn
from recsa.core.sequences import BASES, CODON, Record
from recsa.options import Settings
from recsa.prepare.frameshifts import FrameFinder

_MASK = "NNN"
_MOST_NAMED = 20


def translated(genes: Sequence[Record], settings: Settings, aligned: bool = False) -> list[Record]:
    """Each protein has its codons as its `spelling`, and after them any final stop.

    One error or warning names every broken gene. Genes that are `aligned` keep their frame.
    """
    code = settings.genetic_code
    check_genetic_code(code)
    proteins, faults = {}, {}
    for gene in genes:
        if not gene.residues:
            raise RecsaError(f"{gene.name}: the gene has no bases")
        try:
            proteins[gene.name] = _protein(gene, code)
        except RecsaError as error:
            faults[gene.name] = f"{gene.name}: {error}"
    causes = listing([*faults.values()], _MOST_NAMED, "; ")
    if faults and settings.bad_codons == "error":
        raise RecsaError(f"{causes} (or set bad codons to skip or mask)")
    if faults and settings.bad_codons == "skip":
        if not proteins:
            raise RecsaError(f"every gene is broken: {causes}")
        warn(f"skipped {listing([*faults], len(faults))}, as broken: {causes}")
    elif faults:
        finder = None if aligned else FrameFinder(list(proteins.values()))
        for gene in (x for x in genes if x.name in faults):
            masked, places = _masked(gene, code, finder)
            proteins[gene.name] = _protein(masked, code)
            warn(f"{faults[gene.name]}; wrote {_MASK} for its bases {listing(places, _MOST_NAMED)}")
    return [proteins[gene.name] for gene in genes if gene.name in proteins]


def _protein(gene: Record, code: int) -> Record:
    bases = gene.residues.upper()
    if rest := bases.lstrip(BASES):
        raise RecsaError(f"{rest[0]!r} at position {len(bases) - len(rest) + 1} is not a base")
    codons = [bases[at : at + CODON] for at in range(0, len(bases), CODON)]
    if _ends_a_gene(codons[-1], code):
        codons.pop()
    elif len(bases) % CODON:
        raise RecsaError(f"its {len(bases)} bases are no multiple of three")
    if not codons:
        raise RecsaError("it has only a stop")
    residues = "".join(_amino_acid(codon, code) for codon in codons)
    if "*" in residues:
        at = residues.index("*")
        stop = f"{codons[at]} at base {CODON * at + 1}"
        raise RecsaError(f"an inner stop, {stop}, in genetic code {code}")
    if _readings(codons[0]) <= set(_table(code).start_codons):
        residues = "M" + residues[1:]
    return Record(gene.name, residues, gene.description, gene.spelling or gene.residues)


def _masked(gene: Record, code: int, finder: FrameFinder | None) -> tuple[Record, list[str]]:
    """With a mask for each codon that is broken or whose frame is in doubt, and where those were.
    Without a `finder`, the gene keeps its frame.
    """
    bases, spelling = gene.residues.upper(), gene.spelling or gene.residues

    def residue_at(start: int) -> str:
        codon = bases[start : start + CODON]
        if start and start + CODON >= len(bases) and _ends_a_gene(codon, code):
            return "*"
        return "X" if len(codon) < CODON or codon.strip(BASES) else _amino_acid(codon, code)

    residues = "".join(map(residue_at, range(len(bases))))
    starts = finder.sure_codons(bases, residues) if finder else [*range(0, len(bases), CODON)]
    if finder and starts and 0 < len(bases) - starts[-1] - CODON < CODON:
        starts.append(starts[-1] + CODON)  # It may be a stop that a poly(A) tail completes.
    is_kept = [False] * len(bases)
    for start in starts:
        codon = bases[start : start + CODON]
        is_sense = len(codon) == CODON and not codon.strip(BASES) and residues[start] != "*"
        if is_sense or (start and start + CODON >= len(bases) and residues[start] == "*"):
            is_kept[start : start + CODON] = [True] * len(codon)

    pieces, places = [], []
    for keeps, run in groupby(range(len(bases)), is_kept.__getitem__):
        start, *_ = numbers = list(run)
        end = start + len(numbers)
        if keeps:
            pieces.append((bases[start:end], spelling[start:end]))
        else:
            codons = max(round(len(numbers) / CODON), 1) if finder else -(-len(numbers) // CODON)
            pieces.append((_MASK * codons, _MASK * codons))
            places.append(f"{start + 1}-{end}")
    masked, spelled = map("".join, zip(*pieces, strict=True))
    return Record(gene.name, masked, gene.description, spelled), places


@cache
def _ends_a_gene(codon: str, code: int) -> bool:
    """In some codes a codon is a stop only there. In mitochondria, the poly(A) tail completes
    TAA.
    """
    table = _table(code)
    if len(codon) < CODON and any("Mitochondrial" in name for name in table.names if name):
        codon = codon.ljust(CODON, "A")
    return not codon.strip(BASES) and _readings(codon) <= set(table.stop_codons)


def _readings(codon: str) -> set[str]:
    from Bio.Data.IUPACData import ambiguous_dna_values

    return set(
        map("".join, product(*map(ambiguous_dna_values.__getitem__, codon.replace("U", "T"))))
    )


def _table(code: int) -> Any:
    from Bio.Data.CodonTable import unambiguous_dna_by_id

    return unambiguous_dna_by_id[code]


@cache
def _amino_acid(codon: str, code: int) -> str:
    from Bio.Seq import translate

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About the codons that are a stop only at a gene's end.
        return str(translate(codon.replace("U", "T").replace("X", "N"), code))
