"""`recsa figure`."""

from argparse import Namespace
from collections.abc import Sequence

import numpy as np

from recsa.cli.common import refuse_overwriting
from recsa.core.errors import RecsaError, located
from recsa.core.names import find_reference, first_number, free_name
from recsa.core.rows import columns_of
from recsa.core.sequences import Record, Span
from recsa.core.textfiles import source_name
from recsa.io.knowledge.blocks import read_blocks
from recsa.io.knowledge.sites import read_known
from recsa.io.sequences.reading import read_alignment
from recsa.prepare.sites import with_known
from recsa.report.excerpts import Stretch, figure_of


def run(args: Namespace) -> None:
    if args.positions and not args.reference:
        raise RecsaError("--positions needs --reference")
    refuse_overwriting([args.output], [args.alignment, args.constraints, args.residues, args.sites])
    records, rows = read_alignment(args.alignment)
    blocks: dict[str, Span] = {}
    if args.constraints:
        blocks |= read_blocks(args.constraints, "constraint", "first_column", "last_column")
    if args.residues:
        blocks |= read_blocks(args.residues, "site", "column", "column")
    blocks |= _known_blocks(with_known(records, read_known(args.sites)), rows) if args.sites else {}
    with located(source_name(args.alignment)):
        k, stretch = find_reference(args.reference, records), Stretch(args.columns, args.positions)
        ruler = None if k is None else (records[k].name, _numbers(records[k], rows[k]))
        figure = figure_of(records, rows, blocks, args.sequences, stretch, args.wrap, ruler)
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


def _numbers(record: Record, row: str) -> list[int]:
    numbers = np.zeros(len(row), np.int64)
    numbers[columns_of(row)] = np.arange(len(record)) + first_number(record)
    return list(numbers.tolist())
