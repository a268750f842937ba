"""What can hold several families: a folder, a zip archive, a file of alignments or of clusters."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from recsa.core.errors import RecsaError, listing
from recsa.core.messages import quietly, warn
from recsa.core.names import free_name
from recsa.core.textfiles import decode_lines, iter_lines, read_lines
from recsa.io.sequences.archives import ZIP_MARK, sequence_files_in
from recsa.io.sequences.fasta import family_name, has_sequence_extension, name_by_content
from recsa.io.sequences.recognition import (
    CLUSTERS,
    FIRST_LINES,
    STRUCTURES,
    head_of,
    holds_sequences,
    recognize,
)

JOINABLE = ("stockholm", "clustal", "phylip")
"""The formats whose files can be put one after another."""

_LABEL = re.compile(r"#=GF\s+(?:ID|AC)\s+(\S+)")
_CHAIN_BYTES = 1000
"""About what a structure's sequences would take as FASTA."""


class FamilyFile(NamedTuple):
    name: str
    path: Path
    part: str | None
    """Which of the file's families it is, if the file has several."""
    size: int
    """In bytes."""


class Part(NamedTuple):
    source: str
    """What messages call it."""
    file_name: str
    lines: list[str]


def families_in(path: Path) -> list[FamilyFile]:
    """Of a folder or a file. A file that cannot be read counts as one, whose job will say why."""
    if not path.is_dir():
        return _families_in_file(path, family_name(path))
    if structures := structures_in(path):
        size = _CHAIN_BYTES * len(structures)
        return [FamilyFile(path.resolve().name, path, None, size)]
    named = sequence_files(path)
    return [family for name, file in named.items() for family in _families_in_file(file, name)]


def sequence_files(folder: Path) -> dict[str, Path]:
    """By the names of their families. What is skipped is named in a warning."""
    listed = [path for path in sorted(folder.iterdir()) if not path.name.startswith(".")]
    by_name = [path for path in listed if has_sequence_extension(path) and not path.is_dir()]
    others = sorted(set(listed).difference(by_name))
    by_content = [path for path in others if is_sequence_file(path)]
    if skipped := [path.name for path in others if path not in by_content]:
        warn(f"{folder}: skipped, for holding no sequences: {listing(skipped, 20)}")
    files: dict[str, Path] = {}
    for path in by_name:
        if files.setdefault(name := family_name(path), path) != path:
            raise RecsaError(f"{path}: the family name {name!r} is taken by {files[name]}")
    for path in by_content:
        name = name_by_content(path)
        files[path.name if name in files else name] = path
    return dict(sorted(files.items(), key=lambda item: item[1]))


def structures_in(folder: Path) -> list[Path]:
    """A folder that has structures, and no other sequences, is one family."""
    structures = []
    for path in (x for x in sorted(folder.iterdir()) if not x.name.startswith(".")):
        if is_structure(path):
            structures.append(path)
        elif has_sequence_extension(path) or is_sequence_file(path):
            return []
    return structures


def files_of_family(path: str) -> list[str]:
    return list(map(str, structures_in(Path(path)))) if Path(path).is_dir() else [path]


def is_structure(path: Path) -> bool:
    """By its content."""
    try:
        with quietly():
            head = head_of(iter_lines(path)) if path.is_file() else []
    except RecsaError:
        return False
    return bool(head) and recognize(head) in STRUCTURES


def is_sequence_file(path: Path) -> bool:
    """By its content."""
    try:
        with quietly():
            if is_zip(path):
                return bool(sequence_files_in(path))
            return path.is_file() and holds_sequences(head_of(iter_lines(path), 20))
    except RecsaError:
        return False


def is_zip(path: Path) -> bool:
    try:
        if not path.is_file():  # A pipe can be read only once.
            return False
        with path.open("rb") as stream:
            return stream.read(len(ZIP_MARK)) == ZIP_MARK
    except OSError:
        return False


def _families_in_file(path: Path, name: str) -> list[FamilyFile]:
    size = path.stat().st_size if path.is_file() else 0
    try:
        parts = parts_of(path) if _may_have_parts(path) else {}
    except RecsaError:
        parts = {}
    if len(parts) < 2:
        return [FamilyFile(name, path, None, size)]
    return [FamilyFile(key, path, key, sum(map(len, x.lines))) for key, x in parts.items()]


def _may_have_parts(path: Path) -> bool:
    if is_zip(path):
        return True
    with quietly():
        head = head_of(iter_lines(path), 3) if path.is_file() else []
    return bool(head) and recognize(head) in (*JOINABLE, CLUSTERS)


def parts_of(path: Path) -> dict[str, Part]:
    """By the names of their families. The last file's are kept, as its families come in turn."""
    status = path.stat()
    return _parts_of(path, (status.st_ino, status.st_size, status.st_ctime_ns))


@lru_cache(maxsize=1)
def _parts_of(path: Path, _identity: object) -> dict[str, Part]:
    if is_zip(path):
        named = list(_parts_of_archive(path))
    else:
        named = _split(Part(str(path), path.name, read_lines(path)), name_by_content(path))
    parts: dict[str, Part] = {}
    for name, part in named:
        parts[free_name(folder_name(name), parts.__contains__)] = part
    return parts


def folder_name(name: str) -> str:
    """With `_` for what a family's name cannot have."""
    return re.sub(r"^\.|[/\\{}\s]", "_", name)


def _parts_of_archive(path: Path) -> Iterator[tuple[str, Part]]:
    files = sequence_files_in(path)
    uses = Counter(name_by_content(Path(member)) for member in files)
    for member, content in files.items():
        source, name = f"{path}, {member}", name_by_content(Path(member))
        lines = decode_lines(content, source)
        if uses[name] > 1:
            name = f"{member.parent.name}_{name}" if member.parent.name else member.name
        yield from _split(Part(source, member.name, lines), name)


def _split(whole: Part, name: str) -> list[tuple[str, Part]]:
    head = head_of(whole.lines)
    pieces = split_families(recognize(head), whole.lines) if head else []
    if len(pieces) < 2:
        return [(name, whole._replace(lines=pieces[0][1]) if pieces else whole)]
    labelled = ((label or f"{name}_{k}", lines) for k, (label, lines) in enumerate(pieces, 1))
    return [(x, Part(f"{whole.source}, family {x}", whole.file_name, own)) for x, own in labelled]


def split_families(kind: str, lines: Sequence[str]) -> list[tuple[str | None, list[str]]]:
    """The lines of each alignment or cluster, with its name if it has one."""
    if kind == CLUSTERS:
        return _split_clusters([line for line in lines if line.strip()])
    if kind not in JOINABLE:
        return [(None, list(lines))]
    # In Clustal, a sequence too could be named MUSCLE; it would be followed by one word.
    first_line = re.compile(
        FIRST_LINES[kind] + (r"(?!\S*\s+\S+(\s+\d+)?$)" if kind == "clustal" else "")
    )
    filled = [k for k, line in enumerate(lines) if line.strip()]
    starts = [filled[0], *(k for k in filled[1:] if first_line.match(lines[k].strip()))]
    pieces = [
        list(lines[start:stop]) for start, stop in zip(starts, [*starts[1:], None], strict=True)
    ]
    labels = (next((x[1] for x in map(_LABEL.match, piece) if x), None) for piece in pieces)
    return list(zip(labels, pieces, strict=True))


def _split_clusters(lines: Sequence[str]) -> list[tuple[str | None, list[str]]]:
    clusters: list[tuple[str | None, list[str]]] = []
    for k, line in enumerate(lines):
        if (
            line.lstrip().startswith(">")
            and recognize([x.strip() for x in lines[k : k + 2]]) == CLUSTERS
        ):
            clusters.append((line.strip()[1:], []))
        else:
            clusters[-1][1].append(line)
    return clusters
