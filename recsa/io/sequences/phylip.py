"""PHYLIP, whose interleaved and sequential layouts can be told apart only by how they fit.

Biopython reads neither long names in the sequential layout nor dots for repeated residues.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from recsa.core.errors import RecsaError
from recsa.io.sequences.fasta import RawRecord

_STRICT_NAME = 10

Splitter = Callable[[str], tuple[str, str]]
"""Parts a line into a name and residues."""


class _Reading(NamedTuple):
    names: list[str]
    pieces: list[list[str]]
    """Each row's residues, line by line."""
    name_lines: list[int]
    breaks: list[int]
    """The lines before which a blank one is in order."""


def parse_phylip(text: str) -> list[RawRecord]:
    header, *body = text.splitlines()
    count, length, *option = header.split()
    lines = [line for line in body if line.strip()]
    layouts = {"I": _interleaved, "S": _sequential}
    readings = []
    for letter, layout in layouts.items():
        if not option or option[0].upper() == letter or option[0].upper() not in layouts:
            fits = (layout(lines, int(count), int(length), x) for x in (_relaxed, _strict))
            readings += [reading for reading in fits if reading][:1]
    if not readings:
        raise ValueError(f"it does not hold the {count} rows of {length} columns that it declares")
    oddities = [_oddities(reading, lines, body) for reading in readings]
    best = [x for x, own in zip(readings, oddities, strict=True) if own == min(oddities)]
    if best[0][:2] != best[-1][:2]:
        raise RecsaError(
            "it fits both the interleaved and the sequential PHYLIP layout; put I or S after the"
            " two numbers of its first line"
        )
    rows = _with_dots_filled(["".join(pieces) for pieces in best[0].pieces])
    named = enumerate(zip(best[0].names, rows, strict=True), 1)
    return [RawRecord(f"record {k}", name, "", row) for k, (name, row) in named]


def _relaxed(line: str) -> tuple[str, str]:
    name, *groups = line.split()
    return name, "".join(groups)


def _strict(line: str) -> tuple[str, str]:
    return "_".join(line[:_STRICT_NAME].split()), "".join(line[_STRICT_NAME:].split())


def _interleaved(lines: Sequence[str], count: int, length: int, split: Splitter) -> _Reading | None:
    if not count or not lines or len(lines) % count:
        return None
    names, pieces = [], []
    for row in range(count):
        name, first = split(lines[row])
        names.append(name)
        pieces.append([first, *("".join(line.split()) for line in lines[row + count :: count])])
    if any(sum(map(len, own)) != length for own in pieces):
        return None
    return _Reading(names, pieces, list(range(count)), list(range(0, len(lines), count)))


def _sequential(lines: Sequence[str], count: int, length: int, split: Splitter) -> _Reading | None:
    names, starts, pieces, missing = [], [], list[list[str]](), 0
    for number, line in enumerate(lines):
        if missing:
            pieces[-1].append("".join(line.split()))
        else:
            name, first = split(line)
            names.append(name)
            starts.append(number)
            pieces.append([first])
            missing = length
        missing -= len(pieces[-1][-1])
    return None if missing or len(names) != count else _Reading(names, pieces, starts, starts)


def _oddities(reading: _Reading, lines: Sequence[str], with_blanks: Sequence[str]) -> int:
    """How many of the habits of PHYLIP's writers a reading would break."""
    residues = "".join(piece for own in reading.pieces for piece in own)
    filled = [k for k, line in enumerate(with_blanks) if line.strip()]
    after_blank = {n for n, k in enumerate(filled) if n and filled[n - 1] < k - 1}
    return sum(
        (
            len({tuple(map(len, own)) for own in reading.pieces}) > 1,
            len({lines[k][0].isspace() for k in reading.name_lines}) > 1,
            residues not in (residues.upper(), residues.lower()),
            any(letter.isdigit() or letter == "_" for letter in set(residues)),
            not after_blank <= set(reading.breaks),
        )
    )


def _with_dots_filled(rows: list[str]) -> list[str]:
    """A dot repeats the first row. If that has dots itself, they are gaps."""
    if "." in rows[0]:
        return rows
    return [
        "".join(x if y == "." else y for x, y in zip(rows[0], row, strict=True)) for row in rows
    ]
