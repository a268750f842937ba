"""Seeds: an alignment in any usual format, or the pairwise alignments that DALI prints."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from recsa.core.errors import RecsaError
from recsa.core.textfiles import is_path, iter_lines, read_lines, source_name
from recsa.io.sequences.reading import aligned_records
from recsa.io.sequences.records import name_of
from recsa.options import Input

_DALI_HEADING = re.compile(r"No +\d+: Query=(\S+) Sbjct=(\S+)")
_DALI_SIDES = ("Query", "Sbjct")


class SeedRow(NamedTuple):
    where: str
    name: str
    text: str
    """With its gaps. Lower case is not bound."""
    is_named_freely: bool = True
    """False where a program has made the name up, so that the residues have to tell the member."""

    @property
    def key(self) -> str:
        return f"{self.where}: {self.name}"


Seed = Sequence[SeedRow]


def read_seeds(path: Input) -> list[Seed]:
    """One, but for DALI, each of whose pairs is a seed."""
    if is_path(path) and Path(path).is_file() and any(map(_DALI_HEADING.match, iter_lines(path))):
        return list(_dali_pairs(read_lines(path), source_name(path)))
    found = aligned_records(path)
    source = name_of(path) or "seed"
    return [[SeedRow(f"{source}, {x.where}", x.name, x.text) for x in found.entries]]


def _dali_pairs(lines: Sequence[str], source: str) -> Iterator[Seed]:
    headings = {k: found for k, line in enumerate(lines) if (found := _DALI_HEADING.match(line))}
    for start, stop in pairwise([*headings, len(lines)]):
        where, section = f"{source}, line {start + 1}", [line.split() for line in lines[start:stop]]
        pair = []
        for side, name in zip(_DALI_SIDES, headings[start].groups(), strict=True):
            # Each line ends in the number of the residues so far.
            own = [words[1:] for words in section if words[:1] == [side]]
            text = "".join(words[0] for words in own if words)
            if not own or own[-1][1:] != [str(len(text) - text.count("-"))]:
                raise RecsaError(f"{where}: the row of {name} is cut short or damaged")
            pair.append(SeedRow(where, name, text, is_named_freely=False))
        yield pair
