"""The helices and strands of a chain that gemmi has read."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from recsa.core.sequences import COIL, HELIX, STRAND

_SHAPES = {HELIX: ((5.45, 5.18, 6.37), 2.1), STRAND: ((6.1, 10.4, 13.0), 1.42)}
"""The distances in ångströms of alpha carbons 2, 3 and 4 residues apart, and by how much each may
be off. These are TM-align's."""

_Element = tuple[str, str, str, str]
"""A state, a chain, and the authors' numbers of a first and a last residue."""


def secondary_structure(structure: Any, block: Any, chain: str, residues: Sequence[Any]) -> str:
    """A state for each residue, as the file gives them. One that gives none, as predicted
    structures often do, is measured. `block` is that of an mmCIF file, or None.
    """
    if not (elements := list(_stated(structure, block))):
        return _measured([residue.get_ca() for residue in residues])
    index, states = {str(x.seqid): at for at, x in enumerate(residues)}, [COIL] * len(residues)
    for state, its_chain, first, last in elements:
        if its_chain == chain and first in index and last in index:
            for at in range(index[first], index[last] + 1):
                states[at] = state
    return "".join(states)


def _stated(structure: Any, block: Any) -> Iterator[_Element]:
    strands = [strand for sheet in structure.sheets for strand in sheet.strands]
    for state, some in ((HELIX, structure.helices), (STRAND, strands)):
        for x in some:
            yield state, x.start.chain_name, str(x.start.res_id.seqid), str(x.end.res_id.seqid)
    # AlphaFold's files list their strands beside the helices, where gemmi does not look for them.
    fields = ["conf_type_id", "beg_auth_asym_id", "beg_auth_seq_id", "end_auth_seq_id"]
    for kind, *place in block.find("_struct_conf.", fields) if block is not None else ():
        if kind == "STRN":
            yield STRAND, *place


def _measured(carbons: Sequence[Any]) -> str:
    """Each residue is judged with two neighbours on either side."""
    states = [COIL] * len(carbons)
    for at in range(2, len(carbons) - 2):
        if not all(window := carbons[at - 2 : at + 3]):
            continue
        pairs = [(a, b) for a, b in combinations(range(5), 2) if b - a > 1]
        distances = [(b - a - 2, window[a].pos.dist(window[b].pos)) for a, b in pairs]
        for state, (usual, leeway) in _SHAPES.items():
            if all(abs(distance - usual[n]) < leeway for n, distance in distances):
                states[at] = state
    # One or two residues make no element.
    return re.sub(r"H+|E+", lambda x: x[0] if len(x[0]) > 2 else COIL * len(x[0]), "".join(states))
