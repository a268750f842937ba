"""Families as lists of ids, as MMseqs2, OrthoFinder and CD-HIT write them."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from recsa.errors import RecsaError, quote
from recsa.textfiles import Source, iter_lines

_HEADERS = ("family", "cluster", "representative")
_GROUP_LINE = re.compile(r"([^\s:]+):(?: (.*))?")
_CLUSTER_LINE = re.compile(r">Cluster (\d+)")
_CLUSTER_MEMBER = re.compile(r"\d+\s+\d+(?:aa|nt), >(\S+?)(?:\s.*)?\.\.\. (?:\*|at .*)")


class Member(NamedTuple):
    id: str
    species: str = ""
    """OrthoFinder's name for its proteome."""


Lines = Iterable[tuple[int, str]]
Rows = Iterator[tuple[str, Member]]


class _BadLineError(Exception):
    """With the line's number, what was expected, and the line."""


def read_members(path: Source, wanted: Container[str] | None = None) -> dict[str, list[Member]]:
    """Each family's members, in the file's order."""
    numbered = enumerate(iter_lines(path), 1)
    filled = ((k, x) for k, x in numbered if x.strip(" \t,;") and not x.startswith("#"))
    first = next(filled, None)
    members: dict[str, list[Member]] = defaultdict(list)
    try:
        for family, member in _rows(first[1], chain([first], filled)) if first else ():
            if wanted is None or family in wanted:
                members[family].append(member)
    except _BadLineError as error:
        number, expected, line = error.args
        raise RecsaError(f"{path}, line {number}: expected {expected}: {quote(line, 60)}") from None
    return members


def _rows(first: str, lines: Lines) -> Rows:
    if _CLUSTER_LINE.fullmatch(first.strip()):
        return _cd_hit(lines)
    if "\t" in first and _cells(first)[0].lower() in ("orthogroup", "hog"):
        return _orthofinder_table(lines)
    return _groups_by_line(lines) if _GROUP_LINE.fullmatch(first.strip()) else _two_columns(lines)


def _cells(line: str) -> list[str]:
    return [cell.strip().strip('"') for cell in line.split("\t")]


def _two_columns(lines: Lines) -> Rows:
    """A header is optional."""
    for count, (number, line) in enumerate(lines):
        cells = line.split("\t") if "\t" in line else re.split(r" *[ ,;] *", line.strip())
        cells = [text for cell in cells if (text := cell.strip().strip('"'))]
        if len(cells) != 2:
            raise _BadLineError(number, "a family and an id", line)
        if count or cells[0].lower() not in _HEADERS:
            yield cells[0], Member(cells[1])


def _groups_by_line(lines: Lines) -> Rows:
    for number, line in lines:
        if not (found := _GROUP_LINE.fullmatch(line.strip())):
            raise _BadLineError(number, "a family, a colon and ids", line)
        yield from ((found[1], Member(own)) for own in (found[2] or "").split())


def _orthofinder_table(lines: Lines) -> Rows:
    """Orthogroups.tsv or N0.tsv, which have a column for each species."""
    rows = iter(lines)
    header = _cells(next(rows)[1])
    start = 3 if header[0].lower() == "hog" else 1
    for number, line in rows:
        cells = _cells(line)
        if not cells[0] or any(cells[len(header) :]):
            raise _BadLineError(number, f"a group and {len(header) - start} species", line)
        for species, cell in zip(header[start:], cells[start:], strict=False):
            ids = (text.split()[0] for text in cell.split(", ") if text.strip())
            yield from ((cells[0], Member(own, species)) for own in ids)


def _cd_hit(lines: Lines) -> Rows:
    family = ""
    for number, line in lines:
        if cluster := _CLUSTER_LINE.fullmatch(line.strip()):
            family = f"Cluster_{cluster[1]}"
        elif member := _CLUSTER_MEMBER.fullmatch(line.strip()):
            yield family, Member(member[1])
        else:
            raise _BadLineError(number, "a cluster or a member, as CD-HIT writes them", line)
