"""UniProt's active sites, binding sites and disulfides, from its text, XML, tables and GFF."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from recsa.core.sequences import Known

ACTIVE, BINDING, DISULFIDE = "active site", "binding site", "disulfide"
TABLE_COLUMNS = ("active_site", "binding_site", "disulfide_bond", "metal_binding")

_KINDS = {
    **dict.fromkeys(("act_site", "active site"), ACTIVE),
    # Until 2022, metals and nucleotides had kinds of their own.
    **dict.fromkeys(
        ("binding", "binding site", "metal", "metal binding", "metal ion-binding site"), BINDING
    ),
    **dict.fromkeys(
        ("np_bind", "nucleotide binding", "nucleotide phosphate-binding region"), BINDING
    ),
    **dict.fromkeys(("disulfid", "disulfide bond"), DISULFIDE),
}
_EVIDENCE = re.compile(r"\{ECO:.*|\(?\b(By similarity|Potential|Probable)\b\)?")
_IN_A_CELL = re.compile(r'(?:^|; )([A-Z_]+) (\d+)(?:\.\.(\d+))?((?:; /\w+="[^"]*")*)(?=;|$)')


def feature_residues(kind: str, first: int, last: int, notes: Mapping[str, Any]) -> list[Known]:
    """Those of a feature from the residue `first` to the `last`, counted from 1."""
    label = _KINDS.get(kind.lower())
    if label is None:
        return []
    if label == DISULFIDE:
        return [Known(number - 1, label) for number in dict.fromkeys((first, last))]
    ligands = [ligand["name"] for ligand in notes.get("ligands", ())]
    given = [*ligands, *map(notes.get, ("ligand", "note", "Note", "description"))]
    note = _EVIDENCE.sub("", " ".join(next(filter(None, given), "").split()))
    if note := note.partition(";")[0].strip(" ."):
        label = f"{label} ({note})"
    return [Known(position, label) for position in range(first - 1, last)]


def of_features(features: Iterable[Any], length: int) -> tuple[Known, ...]:
    """Of Biopython's features. Those of isoforms, or whose place is uncertain, are left out."""
    from Bio.SeqFeature import ExactPosition

    known = []
    for feature in features:
        place = feature.location
        if (
            place is not None
            and not place.ref
            and type(place.start) is type(place.end) is ExactPosition
        ):
            known += feature_residues(
                feature.type, int(place.start) + 1, int(place.end), feature.qualifiers
            )
    return tuple(dict.fromkeys(x for x in known if 0 <= x.position < length))


def of_cells(row: Mapping[str, str]) -> Iterator[Known]:
    """Of a row of a table that UniProt exported."""
    for column in TABLE_COLUMNS:
        for kind, first, last, notes in _IN_A_CELL.findall(row.get(column, "")):
            qualifiers = dict(re.findall(r'/(\w+)="([^"]*)"', notes))
            yield from feature_residues(kind, int(first), int(last or first), qualifiers)
