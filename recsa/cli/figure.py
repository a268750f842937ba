"""`recsa figure`."""

from argparse import Namespace

from recsa.cli.common import refuse_overwriting
from recsa.errors import RecsaError, listing, located
from recsa.formats.atomic import write_files
from recsa.formats.sequences import read_alignment
from recsa.formats.sites import read_blocks
from recsa.report.figure import Figure
from recsa.textfiles import source_name


def run(args: Namespace) -> None:
    suffix = args.output.suffix.lower()
    if suffix not in (".svg", ".png"):
        raise RecsaError(f"{args.output}: a figure's name ends in .svg or .png")
    refuse_overwriting([args.output], [args.alignment, args.constraints])
    records, rows = read_alignment(args.alignment)
    blocks = read_blocks(args.constraints) if args.constraints else {}
    by_name = {record.name: row for record, row in zip(records, rows, strict=True)}
    names = args.sequences or list(by_name)
    with located(source_name(args.alignment)):
        if unknown := [name for name in names if name not in by_name]:
            raise RecsaError(f"it has no sequence {listing(unknown)}")
        columns = args.columns or (0, len(rows[0]))
        figure = Figure(names, [by_name[name] for name in names], blocks, columns, args.wrap)
        write_files({args.output: figure.svg() if suffix == ".svg" else figure.png()})
