"""`recsa figure`."""

from argparse import Namespace
from collections.abc import Sequence

import numpy as np

from recsa.cli.common import refuse_overwriting
from recsa.core.errors import RecsaError, listing, located
from recsa.core.names import Directory, find_reference, first_number, free_name
from recsa.core.rows import columns_of
from recsa.core.sequences import Record, Span
from recsa.core.textfiles import source_name
from recsa.io.atomic import write_files
from recsa.io.knowledge.blocks import read_blocks
from recsa.io.knowledge.sites import read_known
from recsa.io.sequences.reading import read_alignment
from recsa.prepare.sites import with_known
from recsa.report.figure import Figure


def run(args: Namespace) -> None:
    suffix = args.output.suffix.lower()
    if suffix not in (".svg", ".png"):
        raise RecsaError(f"{args.output}: a figure's name ends in .svg or .png")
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
        chosen = _chosen(records, args.sequences) if args.sequences else range(len(records))
        columns, ruler = args.columns or (0, len(rows[0])), None
        if (k := find_reference(args.reference, records)) is not None:
            ruler = records[k].name, _numbers(records[k], rows[k])
            columns = _columns_at(args.positions, *ruler) if args.positions else columns
        names = [records[k].name for k in chosen]
        figure = Figure(names, [rows[k] for k in chosen], blocks, columns, args.wrap, ruler)
        write_files({args.output: figure.svg() if suffix == ".svg" else figure.png()})


def _chosen(records: Sequence[Record], names: Sequence[str]) -> Sequence[int]:
    directory = Directory(records)
    if unknown := [name for name in names if not directory.find(name)]:
        raise RecsaError(f"it has no sequence {listing(unknown)}")
    return [k for name in names for k in directory.find(name)]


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


def _columns_at(positions: Span, name: str, numbers: list[int]) -> Span:
    first, last = positions[0] + 1, positions[1]
    if not 0 < first <= last or first not in numbers or last not in numbers:
        lowest = min(filter(None, numbers))
        raise RecsaError(
            f"{name} has no residues {first} to {last}; it has {lowest} to {max(numbers)}"
        )
    return numbers.index(first), numbers.index(last) + 1
