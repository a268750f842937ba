"""`recsa figure`."""

from argparse import Namespace
from collections.abc import Sequence
from itertools import count

from recsa.cli.common import refuse_overwriting
from recsa.cli.flags import settings_in
from recsa.core.errors import RecsaError, located
from recsa.core.messages import about
from recsa.core.names import free_name
from recsa.core.numbers import numbers_of
from recsa.core.rows import columns_of
from recsa.core.sequences import GAP, Record, Span
from recsa.core.textfiles import source_name
from recsa.io.knowledge.blocks import read_blocks
from recsa.io.knowledge.sites import read_known
from recsa.io.sequences.reading import read_alignment
from recsa.options import files_in
from recsa.prepare.numbers import read_structure, with_numbers
from recsa.prepare.sites import with_known
from recsa.report.excerpts import Excerpt, figure_of, ruler_of
from recsa.report.figure import Ruler
from recsa.runtime.compiled.arrays import ABSENT


def run(args: Namespace) -> None:
    if args.positions and not args.reference:
        raise RecsaError("--positions needs --reference")
    settings = settings_in(args, reference=args.reference)
    tables = args.constraints, args.residues, args.sites
    refuse_overwriting([args.output], [args.alignment, *tables, *files_in(vars(settings))])
    as_read, rows = read_alignment(args.alignment)
    structure = read_structure(settings.structure) if settings.structure else None
    with about(source_name(args.alignment)):
        records = with_numbers(as_read, settings, structure)
        k = settings.reference_in(records)
    excerpt = Excerpt(*(getattr(args, name) for name in Excerpt._fields))
    if k is None and excerpt.needs_reference:
        k = 0
    blocks: dict[str, Span] = {}
    if args.constraints:
        blocks |= read_blocks(args.constraints, "constraint", "first_column", "last_column")
    if args.residues:
        blocks |= read_blocks(args.residues, "site", "column", "column")
    if args.sites:
        blocks |= _known_blocks(with_known(records, read_known(args.sites), k)[0], rows)
    with located(source_name(args.alignment)):
        ruler = None if k is None else _ruler(records[k], rows[k])
        figure = figure_of(records, rows, blocks, excerpt, ruler)
    figure.write(args.output)


def _known_blocks(records: Sequence[Record], rows: Sequence[str]) -> dict[str, Span]:
    blocks: dict[str, Span] = {}
    seen = set()
    for record, row in zip(records, rows, strict=True):
        for position, label, *_ in record.known:
            column = int(columns_of(row)[position])
            if (label, column) not in seen:
                seen.add((label, column))
                blocks[free_name(label, blocks.__contains__, "#")] = column, column + 1
    return blocks


def _ruler(record: Record, row: str) -> Ruler:
    residues = count()
    positions = [ABSENT if letter == GAP else next(residues) for letter in row]
    return ruler_of(record.name, positions, numbers_of(record), record.secondary)
