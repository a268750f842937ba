"""`recsa align`."""

from argparse import Namespace
from functools import partial

from recsa.cli.destinations import plan_destinations
from recsa.cli.families import attempt, in_processes
from recsa.cli.flags import settings_in
from recsa.cli.results import align_and_write
from recsa.core.messages import tell
from recsa.core.textfiles import STDIN
from recsa.engine.motifs.library import LICENCE
from recsa.options import OPTIONS
from recsa.prepare.leftovers import warn_about_leftovers
from recsa.prepare.recipe import Recipe
from recsa.runtime.program import FAULT
from recsa.runtime.progress import counted

_FAMILIES_A_PROCESS = 2


def run(args: Namespace) -> int:
    """Align each family. One that fails is reported, and does not stop the others."""
    settings = settings_in(args)
    destinations, threads = plan_destinations(args, settings), settings.threads
    shared = OPTIONS if len(destinations) > 1 else ()  # Every option serves all families.
    recipe = Recipe(settings, shared).checked()
    if not (recipe.library or recipe.own or settings.sites or settings.seed or settings.merge):
        tell(
            "no --prosite, --pattern or --regex was given, so nothing constrains the alignment;"
            f" {LICENCE}"
        )
    many = len(destinations) >= _FAMILIES_A_PROCESS * threads and STDIN not in args.families
    # A process each beats threads within one. But a GPU has room for only so many models.
    if many and threads > 1 and not (recipe.embedder and recipe.embedder.device().name != "cpu"):
        done = in_processes(partial(align_and_write, recipe.on_threads(1)), destinations, threads)
    else:
        done = (attempt(partial(align_and_write, recipe), x) for x in destinations)
    families = list(counted(done, len(destinations), "families"))
    statuses = {family.status for family in families}
    if shared and statuses == {0}:  # What is left could be of a family that has failed.
        warn_about_leftovers(recipe, {x for family in families for x in family.taken})
    return FAULT if FAULT in statuses else max(statuses)
