"""Gives the reference the numbers of a paper or of a structure."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from recsa.core.errors import RecsaError, listing
from recsa.core.kinds import file_and_chain
from recsa.core.matching import matching_residues
from recsa.core.messages import tell, warn
from recsa.core.names import Directory, find_reference, stated_part
from recsa.core.numbers import extent_of, numbers_of
from recsa.core.sequences import COIL, NO_NUMBER, Record
from recsa.core.textfiles import read_lines, source_name
from recsa.io.sequences.recognition import STRUCTURES, head_of, recognize
from recsa.io.sequences.structures import Chain, parse_chains
from recsa.options import Settings


class Structure(NamedTuple):
    source: str
    chains: Sequence[Chain]
    """The one that was named, or else all."""


def read_structure(written: str) -> Structure:
    """Of FILE or FILE:CHAIN."""
    path, wanted = file_and_chain(written)
    lines, source = read_lines(path), source_name(path)
    if not (head := head_of(lines)) or (kind := recognize(head)) not in STRUCTURES:
        raise RecsaError(f"{source}: this is neither PDB nor mmCIF")
    chains = parse_chains(kind, lines, source)
    if not (named := [chain for chain in chains if wanted in ("", chain.name)]):
        names = listing([chain.name for chain in chains], 30)
        raise RecsaError(f"{source}: it has no protein chain {wanted}, only {names}")
    return Structure(source, named)


def with_numbers(
    records: Sequence[Record], settings: Settings, structure: Structure | None
) -> Sequence[Record]:
    first = settings.first_number
    if (first is None and not structure) or (k := uncut_reference(settings, records)) is None:
        return records
    renumbered = list(records)
    if structure:
        renumbered[k] = _as_in(structure, records[k])
    elif first is not None:
        renumbered[k] = replace(records[k], numbers=tuple(range(first, first + len(records[k]))))
    return renumbered


def uncut_reference(settings: Settings, records: Sequence[Record]) -> int | None:
    """The reference may be named as the row that is yet to be cut from it."""
    name = settings.reference_name or ""
    if settings.domain and (part := stated_part(name)) and not Directory(records).find(name):
        return find_reference(part.whole, records)
    return settings.reference_in(records)


def _as_in(structure: Structure, record: Record) -> Record:
    """Of several chains, the first that has the most of its residues."""
    ours, distinct = record.residues.upper(), {x.residues for x in structure.chains}
    matches = {theirs: matching_residues(ours, theirs) for theirs in distinct}

    def equal(chain: Chain) -> int:
        return sum(ours[i] == chain.residues[j] for i, j in matches[chain.residues].items())

    chain = max(structure.chains, key=equal)
    if not (partners := matches[chain.residues]):
        names = listing([x.name for x in structure.chains])
        which = f"chain {names} does not have" if len(structure.chains) == 1 else "no chain has"
        raise RecsaError(f"{structure.source}: {which} the sequence of {record.name}")
    at = [partners.get(i) for i in range(len(ours))]
    numbers = tuple(NO_NUMBER if j is None else chain.numbers[j] for j in at)
    secondary = "".join(COIL if j is None else chain.secondary[j] for j in at)

    where = f"chain {chain.name} of {structure.source}" if chain.name else structure.source
    tell(f"{record.name} has the numbers of {where}: {extent_of(numbers)}")
    changed = [
        f"{ours[i]}{chain.numbers[j]}{chain.residues[j]}"
        for i, j in partners.items()
        if chain.residues[j] not in (ours[i], "X")
    ]
    if changed:
        warn(f"{where} differs from {record.name}: {listing(changed)}")
    plain, unnumbered = numbers_of(record), []
    for is_lacking, run in groupby(range(len(ours)), lambda i: numbers[i] == NO_NUMBER):
        if is_lacking:
            unnumbered.append(extent_of([plain[i] for i in run]))
    if unnumbered:
        warn(f"{where} gives no number to the residues {listing(unnumbered)} of {record.name}")
    return replace(record, numbers=numbers, secondary=secondary)
