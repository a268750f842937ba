"""What a family's page shows first: the layout of its domains, and its sites with who deviates."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from recsa.core.sequences import GAP, NO_NUMBER, Number
from recsa.engine.alignment.outcome import Outcome
from recsa.engine.alignment.result import Marked, Rank
from recsa.engine.verdicts.judging import ABSENT, DIFFERS, SAME, UNSURE

_MOST_LAYOUTS, _MOST_SITES, _MOST_NAMED = 3, 5, 200
"""The first two leave the viewer room on the first screen."""


class Group(NamedTuple):
    """The members with one status at a site."""

    size: int
    names: list[str]
    """Of the first few, each with its residue and number, and any reason."""


class SiteRow(NamedTuple):
    site: Marked
    place: str
    """In the reference's numbering, or as a column."""
    same: int
    differs: Group
    absent: Group
    unsure: Group
    with_copies: Group
    """Those that have further copies of the site."""


class SiteRows(NamedTuple):
    first: list[SiteRow]
    by_pattern: dict[str, list[SiteRow]]
    others: list[SiteRow]


class VariantRow(NamedTuple):
    site: Marked
    place: str
    score: float
    grade: int
    shares: list[tuple[str, float]]
    """Of the residues in its column."""
    having: Group
    unsure: Group


def _described(outcome: Outcome, k: int, n: int, more: str = "") -> str:
    """A member, with what it has at a site."""
    letter = chr(outcome.residues.letters[k, n])
    residue = f"{letter}{outcome.residues.number(k, n)}" * (letter != GAP)
    facts = ", ".join(filter(None, [residue, more]))
    return outcome.alignment.names[k] + (f" ({facts})" if facts else "")


def _place(outcome: Outcome, n: int, numbers: Sequence[Number] | None) -> str:
    column = outcome.residues.sites[n].column
    if numbers and numbers[column] != NO_NUMBER:
        return f"{chr(outcome.residues.letters[outcome.reference, n])}{numbers[column]}"
    return f"column {column + 1}"


def variant_rows(outcome: Outcome, numbers: Sequence[Number] | None) -> list[VariantRow]:
    residues, conservation, rows = outcome.residues, outcome.conservation, []
    for n in residues.variants:
        site, at = residues.sites[n], residues.sites[n].column
        having, unsure = (
            Group(len(some), [_described(outcome, k, n) for k in some[:_MOST_NAMED]])
            for some in residues.with_variant(n)
        )
        measures = conservation.scores[at], conservation.grades[at], conservation.shares(at)
        rows.append(VariantRow(site, _place(outcome, n, numbers), *measures, having, unsure))
    return rows


def site_rows(outcome: Outcome, numbers: Sequence[Number] | None) -> SiteRows:
    """Those that go first are functional or conserved, and shared."""
    residues, described = outcome.residues, partial(_described, outcome)

    def group(n: int, status: int) -> Group:
        members = np.flatnonzero(residues.statuses[:, n] == status).tolist()
        reasons = ((k, residues.reason(k, n) * (status != DIFFERS)) for k in members[:_MOST_NAMED])
        return Group(len(members), [described(k, n, reason) for k, reason in reasons])

    def with_copies(n: int) -> Group:
        members = residues.with_copies(n)
        copies = ((k, " and ".join(residues.other_copies(k, n))) for k in members[:_MOST_NAMED])
        return Group(len(members), [described(k, n, f"also {others}") for k, others in copies])

    def row(n: int, site: Marked) -> SiteRow:
        same = int((residues.statuses[:, n] == SAME).sum())
        groups = group(n, DIFFERS), group(n, ABSENT), group(n, UNSURE), with_copies(n)
        return SiteRow(site, _place(outcome, n, numbers), same, *groups)

    rows, by_pattern = [row(n, site) for n, site in enumerate(residues.sites)], defaultdict(list)
    leading = [rows[n] for n in residues.leading]
    first = [x for x in leading if x.site.rank is not Rank.OF_A_PATTERN][:_MOST_SITES]
    for listed in rows:
        if listed.site.rank is Rank.OF_A_PATTERN:
            by_pattern[listed.site.source].append(listed)
    listed_apart = Rank.OF_A_PATTERN, Rank.VARIANT
    others = [x for x in rows if x not in first and x.site.rank not in listed_apart]
    return SiteRows(first, by_pattern, others)


def layouts(outcome: Outcome) -> list[tuple[int, int]]:
    """For the commonest orders of domains, a member and how many have it. The reference's is
    first.
    """
    alignment, domains = outcome.annotated, defaultdict(list)
    for k, hit in outcome.domains:
        domains[k].append((hit.start, hit.entry.accession))
    members = defaultdict(list)
    for k in range(len(alignment.names)):
        members[tuple(x for x, _ in groupby(name for _, name in sorted(domains[k])))].append(k)
    reference = alignment.names.index(alignment.reference) if alignment.reference else None
    ranked = sorted(members.values(), key=lambda some: (reference not in some, -len(some)))

    def typical(some: list[int]) -> int:
        by_length = sorted(some, key=lambda k: len(alignment.residue_confidence[k]))
        return reference if reference in some else by_length[len(some) // 2]

    return [(typical(some), len(some)) for some in ranked[:_MOST_LAYOUTS]]


def domain_carriers(outcome: Outcome) -> Counter[str]:
    return Counter(
        name for _, name in dict.fromkeys((k, x.entry.accession) for k, x in outcome.domains)
    )
