"""Reads the alignments that are to be merged. Those that have a row in common become one."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from recsa.core.errors import listing
from recsa.core.messages import quietly, tell
from recsa.core.sequences import Record
from recsa.engine.merging.tied import Ties, tied_rows, with_tie
from recsa.io.sequences.reading import aligned_records, checked_alignment
from recsa.options import Input
from recsa.prepare.recipe import Recipe


class Block(NamedTuple):
    """An alignment."""

    records: list[Record]
    rows: list[str]


def read_blocks(sources: Sequence[Input], recipe: Recipe, part: str | None) -> list[Block]:
    """`part` names the first one's family. A block stands where the first of its files does."""
    blocks: list[Block] = []
    for source in sources:
        taken = [record.name for block in blocks for record in block.records]
        found = aligned_records(source, None if blocks else part, len(taken))
        found = found._replace(entries=list(found.entries))
        tying = set[str]()
        if blocks and recipe.settings.duplicate_names != "rename":
            with quietly():
                alone = Block(*checked_alignment(found, recipe.leniency))
            tying = {name for block in blocks for name in _ties(block, alone)[1]}
        new = Block(
            *checked_alignment(found, recipe.leniency, [x for x in taken if x not in tying])
        )
        if tying:
            names = listing([x for x in taken if x in tying])
            tell(f"{found.source}: it is tied to what comes before by the rows of {names}")
        blocks = _with(blocks, new, recipe)
    return blocks


def _with(blocks: Sequence[Block], new: Block, recipe: Recipe) -> list[Block]:
    others, place = list[Block](), None
    for block in reversed(blocks):
        ties, names = _ties(block, new)
        if not names:
            others.insert(0, block)
            continue
        rows = tied_rows(block.rows, new.rows, ties, recipe.options_for(block.records).scoring)
        records = block.records + new.records
        kept = [k for k, x in enumerate(records) if k < len(block.rows) or x.name not in names]
        new, place = Block([records[k] for k in kept], [rows[k] for k in kept]), len(others)
    others.insert(len(others) - (place or 0), new)
    return others


def _ties(first: Block, second: Block) -> tuple[Ties, set[str]]:
    """By the rows that have the same name and residues, and whose names those are. One that
    contradicts an earlier one ties nothing.
    """
    theirs: Mapping[str, int] = {record.name: k for k, record in enumerate(second.records)}
    ties, names = Ties(), set()
    for record, row in zip(first.records, first.rows, strict=True):
        k = theirs.get(record.name)
        is_same = k is not None and second.records[k].residues.upper() == record.residues.upper()
        if k is not None and is_same and (more := with_tie(ties, row, second.rows[k])):
            ties = more
            names.add(record.name)
    return ties, names
