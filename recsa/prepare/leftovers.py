"""Reports what no family has taken from the files of sites and seeds that serve them all."""

from collections.abc import Container

from recsa.core.errors import listing
from recsa.core.messages import warn
from recsa.prepare.recipe import Recipe
from recsa.prepare.sites import names_in


def warn_about_leftovers(recipe: Recipe, taken: Container[str]) -> None:
    """`taken` has that of every family's `Prepared`."""
    if recipe.sites and (names := [x for x in names_in(recipe.sites) if x not in taken]):
        warn(f"{recipe.sites.source}: no family has {listing(names)}, whose sites are not used")
    for seed in recipe.seeds:
        if rows := [row for row in seed.rows if row.key not in taken]:
            names = [row.name for row in rows]
            warn(f"{rows[0].where}: no family has {listing(names)}, whose rows are not used")
