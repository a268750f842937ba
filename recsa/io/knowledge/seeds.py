"""Seeds: an alignment in any usual format, or the pairs of DALI, TM-align and US-align."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise, repeat
from pathlib import Path
from typing import NamedTuple

from recsa.core.errors import RecsaError
from recsa.core.messages import quietly
from recsa.core.textfiles import is_path, iter_lines, source_name
from recsa.io.sequences.containers import is_zip
from recsa.io.sequences.fasta import parse_fasta
from recsa.io.sequences.reading import aligned_records
from recsa.io.sequences.records import Records, name_of
from recsa.options import Input

_DALI_HEADING = re.compile(r"No +\d+: Query=(\S+) Sbjct=(\S+)")
_DALI_SIDES = ("Query", "Sbjct")
_TM_NAME = re.compile(r"Name of (?:Chain|Structure)_([12]): *(.*?) *(?:\(to be superimposed.*)?$")
_TM_LEGEND = re.compile(r"\(.* denotes? .*\)")
_TM_END = "$$$$"
"""US-align's FASTA has this after each pair."""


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


class Seed(NamedTuple):
    source: str
    rows: Sequence[SeedRow]
    is_one_of_many: bool = False
    """Whether it is one of the pairs that a program has printed."""


def read_seeds(path: Input) -> list[Seed]:
    """One; but each pair that a structural aligner has printed is a seed."""
    if not is_path(path):
        return [_seed_of(aligned_records(path), name_of(path) or "seed")]
    source, is_file = source_name(path), Path(path).is_file() and not is_zip(Path(path))
    with quietly():
        lines = [line.rstrip() for line in iter_lines(path)] if is_file else []
    if any(map(_DALI_HEADING.match, lines)):
        return list(_dali_pairs(lines, source))
    if any(map(_TM_NAME.match, lines)):
        return list(_tm_pairs(lines, source))
    if _TM_END in lines:
        return list(_fasta_pairs(lines, source))
    return [_seed_of(aligned_records(path), source)]


def _seed_of(found: Records, source: str) -> Seed:
    return Seed(source, [SeedRow(f"{source}, {x.where}", x.name, x.text) for x in found.entries])


def _fasta_pairs(lines: Sequence[str], source: str) -> Iterator[Seed]:
    ends = [k for k, line in enumerate(lines) if line == _TM_END]
    for before, end in pairwise([-1, *ends, len(lines)]):
        if any(line.startswith(">") for line in lines[before + 1 : end]):
            in_place = chain(repeat("", before + 1), lines[before + 1 : end])
            found = Records(source, parse_fasta(in_place, source))
            yield _seed_of(found, source)._replace(is_one_of_many=True)


def _tm_pairs(lines: Sequence[str], source: str) -> Iterator[Seed]:
    """Under a legend stand a row, a line of marks, and the other row."""
    named = [(k, found) for k, line in enumerate(lines) if (found := _TM_NAME.match(line))]
    starts = [k for k, found in named if found[1] == "1"]
    for start, stop in pairwise([*starts, len(lines)]):
        where, names = f"{source}, line {start + 1}", [x[2] for k, x in named if start <= k < stop]
        legend = next((k for k in range(start, stop) if _TM_LEGEND.match(lines[k])), stop)
        rows = lines[legend + 1 : min(legend + 4, stop) : 2]
        if len(names) != 2 or len(rows) != 2 or not len(rows[0]) == len(rows[1]) > 0:
            raise RecsaError(
                f"{where}: the alignment of {' and '.join(names)} is cut short or damaged"
            )
        yield Seed(source, [SeedRow(where, *pair) for pair in zip(names, rows, strict=True)], True)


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
        yield Seed(source, pair, True)
