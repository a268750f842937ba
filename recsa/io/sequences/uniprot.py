"""UniProt's features, from its text, XML, JSON, tables and GFF.

Active sites, binding sites and disulfides become known residues. Other features tell how long the
protein is, where it is cut and what some of its residues are, for files that lack its sequence.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import unquote

from recsa.core.errors import RecsaError, located
from recsa.core.sequences import Known

ACTIVE, BINDING, DISULFIDE = "active site", "binding site", "disulfide"
TABLE_COLUMNS = ("active_site", "binding_site", "disulfide_bond", "metal_binding")
GFF_LINE = re.compile(
    r"(\S+)\tUniProtKB\t([^\t]+)\t(\d{1,99})\t(\d{1,99})\t\S+\t\S+\t\S+\t?([^\t]*)"
)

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
_LONGEST_SITE = 1000
"""In residues. Real ones have a few dozen at most."""
_EVIDENCE = re.compile(r"\{ECO:.*|\(?\b(By similarity|Potential|Probable)\b\)?")
_IN_A_CELL = re.compile(
    r'(?:^|; )([A-Z_]+) (\d{1,99})(?:\.\.(\d{1,99}))?((?:; /\w+="[^"]*")*)(?=;|$)'
)
_REGION = re.compile(r"##sequence-region\s+(\S+)\s+1\s+(\d{1,99})")


class Feature(NamedTuple):
    kind: str
    """In lower case."""
    first: int
    last: int
    """Both count from 1."""
    notes: Mapping[str, Any]

    @property
    def is_disulfide(self) -> bool:
        return _KINDS.get(self.kind) == DISULFIDE

    @property
    def note(self) -> str:
        """Its ligand, or else the first thing that is said of it."""
        ligands = [ligand["name"] for ligand in self.notes.get("ligands", ())]
        given = [*ligands, *map(self.notes.get, ("ligand", "note", "Note", "description"))]
        text = _EVIDENCE.sub("", " ".join(next(filter(None, given), "").split()))
        return text.partition(";")[0].strip(" .")


class Entry(NamedTuple):
    """What a file says of one protein. All but the accession may be missing."""

    where: str
    accession: str
    name: str = ""
    residues: str = ""
    length: int = 0
    known: Sequence[Known] = ()
    features: Sequence[Feature] = ()
    description: str = ""


def known_of(features: Iterable[Feature], length: int = 0) -> tuple[Known, ...]:
    """The residues of the sites. The protein's `length` is 0 if it is not stated."""
    known = []
    for feature in (x for x in features if x.kind in _KINDS):
        label, first, last = _KINDS[feature.kind], feature.first, feature.last
        if not 0 < first <= last <= (length or last):
            size = f" of a protein of {length:,} residues" if length else ""
            raise RecsaError(f"{first} to {last} cannot be the place of a {label}{size}")
        if feature.is_disulfide:
            known += [Known(first - 1, label), Known(last - 1, label)]
        elif last - first >= _LONGEST_SITE:
            raise RecsaError(f"a {label} from {first} to {last} has over {_LONGEST_SITE} residues")
        else:
            label += f" ({note})" if (note := feature.note) else ""
            known += [Known(position, label) for position in range(first - 1, last)]
    return tuple(dict.fromkeys(known))


def of_features(features: Iterable[Any], length: int) -> tuple[Known, ...]:
    """Of Biopython's features. Those of isoforms, or whose place is uncertain, are left out."""
    from Bio.SeqFeature import ExactPosition

    exact = [
        Feature(x.type.lower(), int(place.start) + 1, int(place.end), x.qualifiers)
        for x in features
        if (place := x.location) is not None and not place.ref
        if type(place.start) is type(place.end) is ExactPosition
    ]
    return known_of(exact, length)


def without_isoforms(xml: str) -> str:
    """Biopython would put an isoform's features on the canonical sequence."""

    def if_canonical(feature: re.Match[str]) -> str:
        return "" if re.search(r"<location\s[^>]*\bsequence\s*=", feature[0]) else feature[0]

    return re.sub(r"<feature\b[^>]*(?<!/)>.*?</feature>", if_canonical, xml, flags=re.DOTALL)


def entries_in_gff(lines: Iterable[str], source: str) -> list[Entry]:
    lengths, places = dict[str, int](), dict[str, str]()
    features, known = defaultdict[str, list[Feature]](list), defaultdict[str, list[Known]](list)
    for number, line in enumerate(lines, 1):
        where = f"{source}, line {number}"
        if region := _REGION.match(line):
            lengths[region[1]] = int(region[2])
        elif found := GFF_LINE.match(line):
            notes = {key: unquote(x) for key, x in re.findall(r"(\w+)=([^;]*)", found[5])}
            feature = Feature(found[2].lower(), int(found[3]), int(found[4]), notes)
            places.setdefault(found[1], where)
            features[found[1]].append(feature)
            with located(where):
                known[found[1]] += known_of([feature], lengths.get(found[1], 0))
        elif line.strip() and not line.startswith("#"):
            raise RecsaError(f"{where}: this is no line of UniProt's GFF")
    return [
        Entry(where, key, "", "", lengths.get(key, 0), known[key], features[key])
        for key, where in places.items()
    ]


def entry_in_row(where: str, row: Mapping[str, str], key: str) -> Entry:
    """Of a table that UniProt exported. The column `key` has the accessions."""
    features = [
        Feature(
            kind.lower(), int(first), int(last or first), dict(re.findall(r'/(\w+)="(.*?)"', notes))
        )
        for cell in row.values()
        for kind, first, last, notes in _IN_A_CELL.findall(cell)
    ]
    residues = "".join(row.get("sequence", "").split())
    stated = re.fullmatch(r"([0-9]{1,9})(?:\.0)?", row.get("length", "").replace(",", ""))
    length = int(stated[1]) if stated else len(residues)
    described = [x for x in ("entry_name", "protein_names", "description") if x != key]
    description = " ".join(" ".join(row.get(column, "") for column in described).split())
    accession, name = "_".join(row.get(key, "").split()), row.get("entry_name", "")
    with located(where):
        known = known_of(features, length)
    return Entry(where, accession, name, residues, length, known, features, description)


def entries_in_json(text: str, source: str) -> list[Entry]:
    """One entry, a list of them, or the results of a search."""
    try:
        content = json.loads(text)
        listed = content if isinstance(content, list) else content.get("results", [content])
        return [_entry_in_object(f"{source}, record {k}", x) for k, x in enumerate(listed, 1)]
    except RecsaError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        cause = f"an entry lacks {error}" if isinstance(error, KeyError) else error
        raise RecsaError(f"{source}: UniProt's JSON is cut short or damaged: {cause}") from None


def _entry_in_object(where: str, item: Any) -> Entry:
    item = item.get("to", item)  # As the mapping of ids gives it.
    sequence, features = item.get("sequence", {}), list(_features_in_object(item))
    residues, name = str.strip(sequence.get("value", "")), str.strip(item.get("uniProtkbId", ""))
    length = int(sequence.get("length", len(residues)))
    title = item.get("proteinDescription", {}).get("recommendedName", {}).get("fullName", {})
    accession = "_".join(item["primaryAccession"].split())
    description = " ".join(f"{name} {title.get('value', '')}".split())
    with located(where):
        known = known_of(features, length)
    return Entry(where, accession, name, residues, length, known, features, description)


def _features_in_object(item: Any) -> Iterator[Feature]:
    for feature in item.get("features", ()):
        place = feature["location"]
        ends = place["start"], place["end"]
        if not place.get("sequence") and all(x.get("modifier", "EXACT") == "EXACT" for x in ends):
            original = feature.get("alternativeSequence", {}).get("originalSequence")
            notes = {
                "ligand": feature.get("ligand", {}).get("name"),
                "note": f"{original}->" if original else feature.get("description"),
            }
            first, last = (int(x["value"]) for x in ends)
            yield Feature(feature["type"].lower(), first, last, notes)
