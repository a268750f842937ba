"""`recsa merge`."""

from argparse import Namespace
from functools import partial

from recsa.cli.destinations import destinations_of
from recsa.cli.families import attempt
from recsa.cli.flags import settings_in
from recsa.cli.results import align_and_write
from recsa.core.errors import RecsaError
from recsa.prepare.recipe import Recipe


def run(args: Namespace) -> int:
    first, *others = args.alignments
    if not others:
        raise RecsaError("give two alignments or more")
    settings = settings_in(args, merge=others)
    (destination,) = destinations_of([(first, None, "merged")], args, settings)
    return attempt(partial(align_and_write, Recipe(settings).checked()), destination).status
