"""The protein chains of a PDB or mmCIF file, which gemmi reads."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from recsa.core.errors import RecsaError, listing
from recsa.core.messages import tell
from recsa.core.sequences import COIL, NO_NUMBER, Number
from recsa.io.sequences.fasta import RawRecord, name_by_content
from recsa.io.sequences.secondary import secondary_structure

_LONGEST_STEP = 4.3
"""In ångströms. Neighbours' alpha carbons are 3.8 apart, so residues are missing from here on."""
_LONGEST_BREAK = 1000
"""A greater jump of the numbers counts no residues. It starts a new series, as for a fusion."""


class Chain(NamedTuple):
    name: str
    residues: str
    """The full sequence; or else what has coordinates, with an X for each residue in between."""
    numbers: Sequence[Number]
    """The authors'."""
    secondary: str
    as_member: str
    """The full sequence; or else just what has coordinates."""


def parse_chains(kind: str, lines: Sequence[str], source: str) -> list[Chain]:
    """Those of the first model."""
    import gemmi

    text, block = "\n".join(lines) + "\n", None
    try:
        if kind == "mmcif":
            block = gemmi.cif.read_string(text)[0]
            structure = gemmi.make_structure_from_block(block)
        else:
            structure = _read_pdb(text)
        structure.merge_chain_parts()
        structure.setup_entities()
        structure.assign_label_seq_id()
        chains = list(_protein_chains(structure, block))
    except (RuntimeError, ValueError, IndexError) as error:
        cause = " ".join(str(error).split())[:300]
        raise RecsaError(f"{source}: this {kind} file is cut short or damaged: {cause}") from None
    if not chains:
        raise RecsaError(f"{source}: this {kind} file has no protein chain with coordinates")
    return chains


def chains_as_records(chains: Sequence[Chain], source: str, file_name: str) -> list[RawRecord]:
    """One for each distinct chain, named FILE_CHAIN."""
    stem, names = "_".join(name_by_content(Path(file_name)).split()), defaultdict(list)
    for chain in chains:
        names[chain.as_member].append(chain.name)
    records = []
    for residues, (first, *others) in names.items():
        name = "structure" if stem == "-" else stem
        name += f"_{first}" if first and not name.endswith(f"_{first}") else ""
        records.append(RawRecord(f"chain {first}".strip(), name, "", residues))
        if others:
            tell(f"{source}: {name} also stands for the identical chains {listing(others)}")
    return records


def _read_pdb(text: str) -> Any:
    """Files from before 1996 have the entry's code and a line number from column 73 on."""
    import gemmi

    try:
        return gemmi.read_pdb_string(text)
    except RuntimeError:
        return gemmi.read_pdb_string(text, max_line_length=72)


def _protein_chains(structure: Any, block: Any) -> Iterator[Chain]:
    import gemmi

    parents = {x.res_id.name: x.parent_comp_id for x in structure.mod_residues}
    proteins = [
        chain
        for chain in (structure[0] if len(structure) else ())
        if chain.get_polymer().check_polymer_type()
        in (gemmi.PolymerType.PeptideL, gemmi.PolymerType.PeptideD)
    ]
    for chain in proteins:
        polymer = chain.get_polymer()
        entity = structure.get_entity_of(polymer)
        full = [x.partition(",")[0] for x in entity.full_sequence] if entity else []
        seen = list(polymer.first_conformer())
        has_full = all(0 < (x.label_seq or 0) <= len(full) for x in seen)
        places = [x.label_seq - 1 for x in seen] if has_full else _places_by_geometry(seen)
        names = full if has_full else ["UNK"] * (places[-1] + 1)
        numbers: list[Number] = [NO_NUMBER] * len(names)
        states = [COIL] * len(names)
        its_states = secondary_structure(structure, block, chain.name, seen)
        for at, residue, state in zip(places, seen, its_states, strict=True):
            number, code = residue.seqid.num, residue.seqid.icode.strip().upper()
            numbers[at], states[at] = f"{number}{code}" if code else number, state
            names[at] = residue.name
        _number_the_unseen(numbers, places, [x.seqid.num for x in seen])

        letters = [_letter(name, parents) for name in names]
        kept = [at for at, letter in enumerate(letters) if letter]
        residues = "".join(letters)
        yield Chain(
            chain.name,
            residues,
            [numbers[at] for at in kept],
            "".join(states[at] for at in kept),
            residues if has_full else "".join(letters[at] for at in places),
        )


def _letter(name: str, parents: dict[str, str]) -> str:
    """A modified residue has its parent's. A cap, such as an acetyl group, has none."""
    import gemmi

    for known in map(gemmi.find_tabulated_residue, (parents.get(name, name), name)):
        if known.is_amino_acid() and known.one_letter_code.isalpha():
            return known.one_letter_code.upper()
    return "" if name in ("ACE", "NH2", "NME", "FOR") else "X"


def _places_by_geometry(seen: Sequence[Any]) -> list[int]:
    """Numbers can jump where nothing is missing, so only a break in the chain leaves room."""
    places = [0]
    for a, b in pairwise(seen):
        x, y, step = a.get_ca(), b.get_ca(), b.seqid.num - a.seqid.num
        is_break = bool(x and y) and x.pos.dist(y.pos) > _LONGEST_STEP
        places.append(places[-1] + (step if is_break and 0 < step < _LONGEST_BREAK else 1))
    return places


def _number_the_unseen(numbers: list[Number], places: Sequence[int], seen: Sequence[int]) -> None:
    """Count on at either end, and through each loop whose length fits the numbers around it."""
    for (start, first), (stop, last) in pairwise(zip(places, seen, strict=True)):
        if stop - start == last - first:
            numbers[start + 1 : stop] = range(first + 1, last)
    taken = set(numbers)
    ends = {at: seen[0] + at - places[0] for at in range(places[0])}
    ends |= {at: seen[-1] + at - places[-1] for at in range(places[-1] + 1, len(numbers))}
    for at, number in ends.items():
        numbers[at] = NO_NUMBER if number in taken else number
