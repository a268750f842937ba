"""Gives the picked constraints names that tell them apart."""

from collections.abc import Sequence
from dataclasses import replace

from recsa.core.names import free_name
from recsa.engine.constraints.labels import Labels
from recsa.engine.constraints.selection import Candidate, Constraint, Selection

Row = tuple[Candidate, Sequence[Constraint]]
"""With what is bound of it."""


def named_selection(
    constraints: Sequence[Constraint], rows: Sequence[Row], labels: Labels
) -> Selection:
    """Number the further sites of one motif, and copies of one domain, from left to right."""
    written = {constraint.motif.name for constraint in constraints}
    given: set[str] = set()
    domains: dict[str, str] = {}

    def numbered(name: str) -> str:
        if name in given:
            name = free_name(name, lambda x: x in given or x in written, "#")
        given.add(name)
        return name

    def renamed(old: Constraint) -> Constraint:
        if not old.domain:
            return replace(old, motif=replace(old.motif, name=numbered(old.motif.name)))
        if old.domain not in domains:
            domains[old.domain] = numbered(old.group)
        name = domains[old.domain] + old.motif.name.removeprefix(old.group)
        return replace(old, motif=replace(old.motif, name=name), domain=domains[old.domain])

    named = {id(constraint): renamed(constraint) for constraint in constraints}
    candidates = (
        replace(row, constraint=" ".join(named[id(x)].motif.name for x in bound))
        for row, bound in rows
    )
    ranked = sorted(candidates, key=lambda x: (not x.constraint, x.accession, -x.sequences))
    return Selection(tuple(named.values()), tuple(ranked), labels)
