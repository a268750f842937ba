"""Families as lists of ids, as MMseqs2, OrthoFinder and CD-HIT write them."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from recsa.core.errors import RecsaError, quote
from recsa.core.textfiles import Source, iter_lines
from recsa.io.frames import MOST_TITLE_LINES, cells_of

_HEADERS = ("family", "cluster", "representative")
_GROUP_LINE = re.compile(r"([^\s:]+):(?: (.*))?")
_CLUSTER_LINE = re.compile(r">Cluster (\d+)")
_CLUSTER_MEMBER = re.compile(r"\d+\s+(\d+)(?:aa|nt), >(\S+?)(?:\s.*)?\.\.\. (?:\*|at .*)")
_GROUP_COLUMNS, _OTHER_COLUMNS = ("hog", "orthogroup"), ("og", "gene_tree_parent_clade")


class Member(NamedTuple):
    id: str
    species: str = ""
    """OrthoFinder's name for its proteome."""
    length: int = 0
    """As CD-HIT gives it."""
    may_be_cut: bool = False
    """Whether no id in CD-HIT's file is longer."""
    is_repeated: bool = False
    """Whether the table has this id again, so that it may stand for several sequences."""


Lines = Iterable[tuple[int, str]]
Rows = Iterator[tuple[str, Member]]


class _BadLineError(Exception):
    """With the line's number, what was expected, and the line."""


def read_members(path: Source, wanted: Container[str] | None = None) -> dict[str, list[Member]]:
    """Each family's members, in the file's order."""
    numbered = enumerate(iter_lines(path), 1)
    filled = ((k, x) for k, x in numbered if x.strip(" \t,;") and not x.startswith("#"))
    head = list(islice(filled, MOST_TITLE_LINES))
    members: dict[str, list[Member]] = defaultdict(list)
    uses = Counter[tuple[str, str]]()
    try:
        for family, member in _rows([x for _, x in head], chain(head, filled)) if head else ():
            uses[member.id, member.species] += 1
            if wanted is None or family in wanted:
                members[family].append(member)
    except _BadLineError as error:
        number, expected, line = error.args
        raise RecsaError(f"{path}, line {number}: expected {expected}: {quote(line, 60)}") from None
    longest = max((len(name) for name, _ in uses), default=0)

    def completed(member: Member) -> Member:
        may_be_cut = bool(member.length) and len(member.id) == longest
        return Member(*member[:3], may_be_cut, uses[member.id, member.species] > 1)

    return {family: list(map(completed, listed)) for family, listed in members.items()}


def _rows(head: list[str], lines: Lines) -> Rows:
    if _CLUSTER_LINE.fullmatch(head[0].strip()):
        return _cd_hit(lines)
    for skipped, line in enumerate(head):
        for delimiter in "\t,;":
            cells = _header(line, delimiter, "".join(head[skipped + 1 : skipped + 2]))
            names = [cell.lower() for cell in cells if cell]
            # In two columns below the first line, it is the name of a family or a gene.
            if len(names) > 1 + bool(skipped) and not set(names).isdisjoint(_GROUP_COLUMNS):
                return _orthofinder_table(cells, islice(lines, skipped + 1, None), delimiter)
    return _groups_by_line(lines) if _GROUP_LINE.fullmatch(head[0].strip()) else _two_columns(lines)


def _header(line: str, delimiter: str, next_line: str) -> list[str]:
    """OrthoFinder 1 gives no name to the column of its groups."""
    cells = cells_of(line, delimiter)
    is_old = not cells[0] and re.fullmatch(r"OG\d+", cells_of(next_line, delimiter)[0])
    return ["Orthogroup", *cells[1:]] if is_old else cells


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


def _orthofinder_table(header: list[str], rows: Lines, delimiter: str) -> Rows:
    """Orthogroups.tsv or N0.tsv, which have a column for each species."""
    names = ["_".join(cell.lower().split()) for cell in header]
    key = next(names.index(name) for name in _GROUP_COLUMNS if name in names)
    of_species = [k for k, x in enumerate(names) if x and x not in _GROUP_COLUMNS + _OTHER_COLUMNS]
    unnamed = [k for k, name in enumerate(names) if not name]
    for number, line in rows:
        cells = cells_of(line, delimiter)
        cells += [""] * (len(header) - len(cells))
        is_stray = any(cells[len(header) :]) or any(cells[k] for k in unnamed)
        if not cells[key] or is_stray or line.count('"') % 2:
            raise _BadLineError(number, f"a group and {len(of_species)} species", line)
        for k in of_species:
            ids = (text.split()[0] for text in cells[k].split(",") if text.strip())
            yield from ((cells[key], Member(name, header[k])) for name in ids)


def _cd_hit(lines: Lines) -> Rows:
    family = ""
    for number, line in lines:
        if cluster := _CLUSTER_LINE.fullmatch(line.strip()):
            family = f"Cluster_{cluster[1]}"
        elif member := _CLUSTER_MEMBER.fullmatch(line.strip()):
            yield family, Member(member[2], length=int(member[1]))
        else:
            raise _BadLineError(number, "a cluster or a member, as CD-HIT writes them", line)
