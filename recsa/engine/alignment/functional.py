"""The functional residues that a library's /SITE lines name, as they lie in an alignment."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from recsa.core.rows import columns_of
from recsa.core.sequences import ALPHABET, AMINO_ACIDS, GAP
from recsa.engine.alignment.result import Alignment
from recsa.engine.motifs.elements import read_occurrence
from recsa.engine.motifs.hits import Hit
from recsa.engine.motifs.library import Entry
from recsa.engine.profiles.search import residues_of
from recsa.runtime.compiled.arrays import ABSENT

_LEAST_SHARE = 0.25
"""The column of a further copy needs this share of the hits that the fullest has."""
_MOST_VOTERS = 1000
"""So many sequences tell in which column a site stands."""


class FunctionalColumn(NamedTuple):
    accession: str
    role: str
    position: int
    """The pattern's element or the profile's position, from 1."""
    column: int
    """From 0."""
    expected: str
    """The residues that the pattern allows, or the one that the profile scores highest."""
    conforming: int
    deviating: list[tuple[int, str]]
    """The related sequences that reach across the column with something else in it, and what."""
    carriers: list[int]
    """Some of the sequences whose hits put the site in this column."""


def functional_columns(alignment: Alignment, hits: Sequence[Hit]) -> list[FunctionalColumn]:
    """From left to right. Of patterns, only those that are bound count."""
    bound = {site.constraint.partition("#")[0] for site in alignment.sites}
    index = {name: k for k, name in enumerate(alignment.names)}
    for stretch in alignment.dropped:  # Their hits count other residues than their rows have.
        index.pop(stretch.sequence, None)
    columns = cache(lambda k: columns_of(alignment.rows[k]))
    found: dict[tuple[str, str, int, str], list[tuple[int, int]]] = defaultdict(list)
    for hit in _sample(hit for hit in hits if hit.entry.sites and hit.sequence in index):
        if hit.alignment or hit.entry.accession in bound:
            k = index[hit.sequence]
            for position, role, expected, residue in _named_residues(hit, alignment.rows[k]):
                found[hit.entry.accession, role, position, expected].append(
                    (k, int(columns(k)[residue]))
                )
    listed, apart = [], set(alignment.unrelated)
    related = {k: row for k, row in enumerate(alignment.rows) if alignment.names[k] not in apart}
    for (accession, role, position, expected), places in found.items():
        for column in _usual_columns(places):
            verdict = _verdict(related, column, expected)
            carriers = [k for k, at in places if at == column]
            listed.append(
                FunctionalColumn(accession, role, position, column, expected, *verdict, carriers)
            )
    return sorted(listed, key=lambda x: (x.column, x.accession, x.role))


def _sample(hits: Iterable[Hit]) -> Iterator[Hit]:
    """Of each entry, all hits of some sequences."""
    by_entry: dict[str, dict[str, list[Hit]]] = defaultdict(lambda: defaultdict(list))
    for hit in hits:
        by_entry[hit.entry.accession][hit.sequence].append(hit)
    for by_sequence in by_entry.values():
        for name in sorted(by_sequence)[:: len(by_sequence) // _MOST_VOTERS + 1]:
            yield from by_sequence[name]


def _usual_columns(places: Sequence[tuple[int, int]]) -> list[int]:
    """From each hit's sequence and column: the fullest column, and those of further copies."""
    copies = Counter(k for k, _ in places)
    ((fullest, most),) = Counter(column for _, column in places).most_common(1)
    in_repeats = Counter(column for k, column in places if copies[k] > 1)
    needed = max(_LEAST_SHARE * most, 2)
    return sorted({fullest, *(column for column, count in in_repeats.items() if count >= needed)})


def _named_residues(hit: Hit, row: str) -> Iterator[tuple[int, str, str, int]]:
    """Each with its position, its role and the letters that are expected."""
    entry = hit.entry
    if isinstance(entry, Entry):
        elements = entry.pattern.elements
        edges, _ = read_occurrence(entry.pattern, row.replace(GAP, ""), (hit.start, hit.end))
        for position, role in entry.sites:
            if 0 < position <= len(elements) and edges[position - 1] < edges[position]:
                letters = "".join(x for x in AMINO_ACIDS if x in elements[position - 1].letters)
                yield position, role, letters, edges[position - 1]
        return
    residues = residues_of(hit.alignment, hit.start)
    for position, role in entry.sites:
        if 0 < position <= len(entry) and residues[position - 1] != ABSENT:
            scores = entry.tables.matches[position]
            best = max(AMINO_ACIDS, key=lambda letter: scores[ALPHABET.index(letter)])
            yield position, role, best, int(residues[position - 1])


def _verdict(
    rows: Mapping[int, str], column: int, expected: str
) -> tuple[int, list[tuple[int, str]]]:
    conforming, deviating = 0, []
    for k, row in rows.items():
        if row[column].upper() in expected:
            conforming += 1
        elif row[: column + 1].strip(GAP) and row[column:].strip(GAP):
            deviating.append((k, row[column]))
    return conforming, deviating
