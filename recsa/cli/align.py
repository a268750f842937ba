"""`recsa align`."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from recsa.cli.common import (
    load_library,
    log,
    motifs_of,
    options_of,
    print_result,
    warn_if_example,
)
from recsa.cli.main import BAD_INPUT
from recsa.errors import RecsaError, located
from recsa.formats.atomic import write_files
from recsa.formats.fasta import family_name, format_fasta, read_fasta
from recsa.formats.sites import format_sites
from recsa.multiple.family import run_stages
from recsa.textfiles import STDIN, source_name


def run(args: Namespace) -> int:
    """Align each family in turn. A bad one is reported and does not stop the others."""
    motifs, options = motifs_of(args), options_of(args)
    destinations = [_destinations(args, family) for family in args.families]
    _check_destinations(args, destinations)
    library = load_library(args.prosite) if args.prosite is not None else None
    if not library and not motifs:
        log.info(
            "no --prosite, --pattern or --regex was given, so nothing constrains the alignment"
        )
    status = 0
    for family, paths in zip(args.families, destinations, strict=True):
        try:
            records = read_fasta(family)
            warn_if_example(library, records, family)
            with located(source_name(family)):
                selection, alignment = run_stages(records, motifs, library, options, args.strategy)
            contents = format_fasta(records, alignment.rows), format_sites(alignment)
            if paths:
                write_files(dict(zip(paths, contents, strict=False)))
            else:
                print_result(contents[0])
            log.info("%s: %s", source_name(family), selection.describe(len(records)))
        except RecsaError as error:
            log.error("%s", error)
            status = BAD_INPUT
    return status


def _destinations(args: Namespace, family: str) -> list[Path]:
    """Where the alignment goes, and then the constraints table; nothing for standard output."""
    if args.outdir:
        name = "stdin" if family == STDIN else family_name(Path(family))
        return [args.outdir / f"{name}.fasta", args.outdir / f"{name}.constraints.tsv"]
    if len(args.families) > 1:
        raise RecsaError("several families need --outdir")
    return [args.output] if args.output and str(args.output) != STDIN else []


def _check_destinations(args: Namespace, destinations: Sequence[Sequence[Path]]) -> None:
    inputs = {Path(path).resolve() for path in [*args.families, args.prosite] if path}
    writers: dict[Path, str] = {}
    for family, paths in zip(args.families, destinations, strict=True):
        for path in paths:
            if path.is_file() and path.resolve() in inputs:
                raise RecsaError(f"{path}: this is an input and would be overwritten")
            if path in writers:
                raise RecsaError(f"{writers[path]} and {family} would both be written to {path}")
            writers[path] = family
