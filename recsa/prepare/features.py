"""Puts UniProt's sites on a member, which may be a mature chain or a mutant, or have a tag."""

import re
from collections.abc import Iterator, Mapping, Sequence

from recsa.core.errors import RecsaError, listing
from recsa.core.matching import matching_residues
from recsa.core.messages import warn
from recsa.core.names import origin_of
from recsa.core.sequences import Known, Record
from recsa.io.sequences.uniprot import Entry, Feature

_SAME_PROTEIN = 0.9
"""The share of the known residues that a member must have. Mutants and variants do."""
_LANDMARKS = 5
"""So many known residues tell where a member starts. Five fit at one of a thousand places by
chance about once in a thousand times."""

_CHAINS = ("chain", "peptide")
_CUT_OFF = (
    *("signal", "signal peptide", "transit", "transit peptide", "propep", "propeptide"),
    *("init_met", "initiator methionine"),
)
_MODIFIED = (
    *("mod_res", "modified residue", "carbohyd", "glycosylation", "lipid", "lipidation"),
    *("act_site", "active site"),
)
_NAMES = {
    "phenylalanine": "F", "isoleucine": "I", "alanine": "A", "arginine": "R", "asparagine": "N",
    "cysteine": "C", "glutamine": "Q", "glycine": "G", "histidine": "H", "leucine": "L",
    "lysine": "K", "methionine": "M", "proline": "P", "serine": "S", "threonine": "T",
    "tryptophan": "W", "tyrosine": "Y", "valine": "V", "n-linked (glcnac...)": "N",
}  # fmt: skip
_CHANGED_INTO = re.compile(r"\([A-Z][a-z]{2}\)|[Ss]eleno")
"""As in "3-oxoalanine (Cys)", which names another amino acid than the sequence has."""


class MisfitError(RecsaError):
    """The entry's numbers cannot be put on the member."""


def sites_on(record: Record, entry: Entry) -> list[Known]:
    """Whatever is not simply the entry's own numbers is reported."""
    ours, has_sequence = record.residues.upper(), len(entry.residues) == entry.length > 0
    letters = dict(enumerate(entry.residues.upper())) if has_sequence else _landmarks(entry)
    whole, first = origin_of(record.name, len(record))
    is_a_named_part = whole != record.name
    if has_sequence:
        places = _by_sequence(record, entry.residues.upper(), first - 1)
    else:
        start = _start_of(record, entry, letters, [first - 1] * is_a_named_part)
        places = {start + at: at for at in range(len(ours))}

    known = []
    for site in (x for x in entry.known if x.position in places):
        at = places[site.position]
        expected = letters.get(site.position, ours[at])
        known.append(site._replace(position=at, residue=expected if expected != ours[at] else ""))
    if shifts := sorted({theirs - at + 1 - first for theirs, at in places.items()} - {0}):
        moved = listing([f"{-shift:+d}" for shift in shifts])
        warn(f"{entry.where}: {record.name} counts otherwise, so its sites are moved by {moved}")
    lacking = sorted({x.position + 1 for x in entry.known if x.position not in places})
    if lacking and not is_a_named_part:
        warn(f"{entry.where}: {record.name} lacks the sites at {listing(list(map(str, lacking)))}")
    return known


def _by_sequence(record: Record, theirs: str, stated_start: int) -> dict[int, int]:
    """By the entry's position, the member's."""
    ours = record.residues.upper()
    start = stated_start if theirs.startswith(ours, stated_start) else theirs.find(ours)
    if start >= 0:
        return {start + at: at for at in range(len(ours))}
    places = matching_residues(theirs, ours)
    equal = sum(ours[at] in (theirs[position], "X") for position, at in places.items())
    if not places or equal < _SAME_PROTEIN * len(places):
        raise MisfitError(f"{record.name} is another sequence there")
    return places


def _start_of(
    record: Record, entry: Entry, letters: Mapping[int, str], stated: Sequence[int]
) -> int:
    """The position in the entry of the member's first residue, from 0; negative with a tag."""
    ours = record.residues.upper()

    def fitting(start: int) -> list[bool]:
        inside = ((at - start, x) for at, x in letters.items() if 0 <= at - start < len(ours))
        return [ours[at] in (x, "X") for at, x in inside]

    def fits(start: int) -> bool:
        """One mutation is allowed in any case, unless it is all that is known."""
        found = fitting(start)
        return found.count(False) <= max((1 - _SAME_PROTEIN) * len(found), sum(found) > 1)

    # The user's word goes first, then the entry's length, then the lengths of its cut forms.
    stated = [*stated, *(x - 1 for x in record.numbers[:1] if isinstance(x, int) and x > 0)]
    guesses = (
        [x for x in stated if x + len(ours) <= (entry.length or x + len(ours))][:1],
        [0] * (len(ours) == entry.length),
        [start for start, end in _cut_forms(entry) if end - start == len(ours)],
    )
    for starts in guesses:
        if len(found := {*filter(fits, starts)}) == 1:
            return found.pop()

    if len(letters) >= _LANDMARKS:
        every = range(min(letters) - len(ours) + 1, max(letters) + 1)
        supported = [x for x in every if sum(fitting(x)) >= _LANDMARKS and fits(x)]
        if len(supported) == 1:
            return supported[0]
    reach = max(x.last for x in entry.features)
    if not entry.length and reach <= len(ours) and all(checked := fitting(0)):
        if not checked:
            warn(
                f"{entry.where}: the file gives neither the length nor a residue of {record.name},"
                " so its sites' numbers cannot be checked"
            )
        return 0
    raise MisfitError(_misfit(record, entry, letters, reach))


def _misfit(record: Record, entry: Entry, letters: Mapping[int, str], reach: int) -> str:
    ours, hint = record.residues.upper(), "; UniProt's text, XML and JSON have the sequence"
    if entry.length not in (0, len(ours)):
        return f"{record.name} has {len(ours)} residues, and {entry.length} there{hint}"
    if reach > len(ours):
        return f"{record.name} has {len(ours)} residues, and a feature at {reach} there{hint}"
    at = next(at for at, x in sorted(letters.items()) if ours[at] not in (x, "X"))
    return f"{record.name} has {ours[at]} at {at + 1}, and {letters[at]} there{hint}"


def _cut_forms(entry: Entry) -> set[tuple[int, int]]:
    """The spans that are left as the protein matures."""
    chains = [x for x in entry.features if x.kind in _CHAINS]
    cut_off = [x for x in entry.features if x.kind in _CUT_OFF]
    starts = {0, *(x.first - 1 for x in chains), *(x.last for x in cut_off)}
    ends = {entry.length, *(x.last for x in chains), *(x.first - 1 for x in cut_off)}
    return {(start, end) for start in starts for end in ends}


def _landmarks(entry: Entry) -> dict[int, str]:
    """The residues that the features name, by position."""
    return {number - 1: x for feature in entry.features for number, x in _named_residues(feature)}


def _named_residues(feature: Feature) -> Iterator[tuple[int, str]]:
    note, first, last = feature.note, feature.first, feature.last
    if feature.is_disulfide:
        yield from ((first, "C"), (last, "C"))
    elif change := re.match(r"([A-Z]+) ?->", note):  # Of a variant, a mutant or a conflict.
        yield from enumerate(change[1] if len(change[1]) == last - first + 1 else "", first)
    elif feature.kind in _MODIFIED and first == last and not _CHANGED_INTO.search(note):
        named = re.findall("|".join(map(re.escape, _NAMES)), note.lower())
        if len(letters := {_NAMES[name] for name in named}) == 1:
            yield first, letters.pop()
