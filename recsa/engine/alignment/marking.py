"""Finds the columns that matter to a biologist: known residues, and those that patterns name."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from recsa.core.errors import UnsatisfiableError
from recsa.core.members import Sequences
from recsa.core.names import free_name
from recsa.core.rows import columns_of
from recsa.core.sequences import AMINO_ACIDS, GAP, Known, Record
from recsa.engine.alignment.functional import FunctionalColumn
from recsa.engine.alignment.numbering import Numbering
from recsa.engine.alignment.result import Alignment, Marked, Rank, Site
from recsa.engine.constraints.selection import Constraint
from recsa.engine.motifs.motif import Motif
from recsa.engine.motifs.occurrences import Occurrence

_Carriers = dict[int, list[tuple[int, Known]]]
"""By column, the sequences that are known to have a site there."""


def marked_columns(
    alignment: Alignment,
    records: Sequence[Record],
    constraints: Sequence[Constraint],
    of_library: Sequence[FunctionalColumn],
) -> tuple[Marked, ...]:
    """From left to right. A column is marked once, but for each of the user's labels."""
    described = {named.accession for named in of_library}
    listed = list(_of_known(alignment, records))
    for x in of_library:
        rank = Rank.STRUCTURAL if x.role.startswith("disulf") else Rank.CATALYTIC
        name = f"{x.accession}:{x.role}:{x.position}"
        owners = _having(alignment, x.carriers, x.column, x.expected)
        listed.append(Marked(name, x.column, x.expected, rank, x.accession, owners))
    undescribed = [x for x in constraints if x.group.partition("#")[0] not in described]
    listed += _of_patterns(alignment, undescribed)
    marked: list[Marked] = []
    place_of: dict[int, int] = {}
    for site in sorted(listed, key=lambda site: site.rank):
        if site.rank in (Rank.USERS, Rank.VARIANT) or site.column not in place_of:
            place_of.setdefault(site.column, len(marked))
            marked.append(site)
        elif (first := marked[place_of[site.column]]).rank is site.rank:
            expected = "".join(sorted({*first.expected, *site.expected}))
            owners = tuple(sorted({*first.owners, *site.owners}))
            marked[place_of[site.column]] = first._replace(expected=expected, owners=owners)
    return tuple(_named_apart(sorted(marked, key=lambda site: site.column)))


def check_labels(alignment: Alignment, records: Sequence[Record]) -> None:
    """Each label of the user's, and each column of a seed, stands in one column, even where it
    could not be bound.
    """
    for (label, _), by_column in _by_label(alignment, records, only_users=True).items():
        if len(by_column) > 1:
            (a, _), (b, stray) = (some[0] for some in list(by_column.values())[:2])
            raise UnsatisfiableError(
                f"{stray.where}: {label} of {records[b].name} cannot share a column with that of"
                f" {records[a].name}: other sites, constraints or given rows are in the way"
            )


def _by_label(
    alignment: Alignment, records: Sequence[Record], *, only_users: bool = False
) -> dict[tuple[str, bool], _Carriers]:
    numbering, found = Numbering(alignment), defaultdict[tuple[str, bool], _Carriers](dict)
    for k, record in Sequences.of(records).records.items():
        if wanted := [
            known for known in record.known if (known.where if only_users else not known.is_seed)
        ]:
            columns = numbering.columns(k)
            for known in (x for x in wanted if x.position in columns):
                by_column = found[known.label, bool(known.where)]
                by_column.setdefault(columns[known.position], []).append((k, known))
    return found


def _of_known(alignment: Alignment, records: Sequence[Record]) -> Iterator[Marked]:
    """Those with the most carriers first. A feature that stands apart from most of its like is of
    another copy of the domain, or misplaced, and so of less account.
    """
    found = _by_label(alignment, records)
    sites = [
        (*key, *item) for key, by_column in sorted(found.items()) for item in by_column.items()
    ]
    for label, is_users, column, carriers in sorted(sites, key=lambda site: -len(site[3])):
        letters = "".join(
            sorted({x.residue or alignment.rows[k][column].upper() for k, x in carriers})
        )
        is_usual = 2 * len(carriers) > max(map(len, found[label, is_users].values()))
        rank = Rank.CATALYTIC if label.startswith("active") and is_usual else Rank.STRUCTURAL
        owners = tuple(k for k, _ in carriers)
        site = Marked(label, column, letters, Rank.USERS if is_users else rank, owners=owners)
        variants = sorted({x.variant for _, x in carriers})
        yield from (site._replace(rank=Rank.VARIANT, variant=x) if x else site for x in variants)


def _of_patterns(alignment: Alignment, constraints: Sequence[Constraint]) -> Iterator[Marked]:
    """Of the user's, each element that allows under half of the amino acids. Of a library's, which
    are long, only the strictest.
    """
    sites = {site.constraint: site for site in alignment.sites}
    for constraint in constraints:
        motif, site = constraint.motif, sites.get(constraint.motif.name)
        if not site or not motif.pattern or constraint.domain:
            continue
        elements = motif.pattern.elements
        letters = ["".join(x for x in AMINO_ACIDS if x in element.letters) for element in elements]
        named = [
            n
            for n, x in enumerate(elements)
            if x.least == x.most and 0 < 2 * len(letters[n]) < len(AMINO_ACIDS)
        ]
        if named and not constraint.from_user:
            fewest = min(len(letters[n]) for n in named)
            named = [n for n in named if len(letters[n]) == fewest]
        if not named:
            continue
        for n, columns in _element_columns(alignment, motif, site, named).items():
            for count, column in enumerate(columns):
                element = f"{letters[n] if len(letters[n]) == 1 else f'[{letters[n]}]'}{n + 1}"
                name = f"{motif.name}:{element}" + (f".{count + 1}" if len(columns) > 1 else "")
                owners = _having(alignment, site.spans, column, letters[n])
                yield Marked(name, column, letters[n], Rank.OF_A_PATTERN, motif.name, owners)


def _having(
    alignment: Alignment, rows: Iterable[int], column: int, letters: str
) -> tuple[int, ...]:
    return tuple(k for k in rows if alignment.rows[k][column].upper() in letters)


def _element_columns(
    alignment: Alignment, motif: Motif, site: Site, elements: Sequence[int]
) -> dict[int, list[int]]:
    """A match with ranges can be read in several ways, so a few carriers vote."""
    votes: dict[int, Counter[tuple[int, ...]]] = defaultdict(Counter)
    for k in sorted(site.spans, key=alignment.rows.__getitem__)[:: len(site.spans) // 9 + 1]:
        row = alignment.rows[k]
        edges = Occurrence.of(motif, Record("", row.replace(GAP, "")), site.spans[k]).boundaries
        for n in elements:
            votes[n][tuple(columns_of(row)[edges[n] : edges[n + 1]].tolist())] += 1
    return {n: list(counts.most_common(1)[0][0]) for n, counts in votes.items()}


def _named_apart(sites: Sequence[Marked]) -> Iterator[Marked]:
    """Further sites of one name are numbered, as further constraints are."""
    taken, seen = {site.name for site in sites}, set()
    for site in sites:
        name = free_name(site.name, taken.__contains__, "#") if site.name in seen else site.name
        taken.add(name)
        seen.add(name)
        yield site._replace(name=name)
