"""Pattern libraries."""

import hashlib
import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from recsa.errors import RecsaError, located
from recsa.formats.patterns import parse_pattern_table
from recsa.motifs.library import Entry, Library, Provenance
from recsa.textfiles import Source, decode_lines, read_bytes, source_name

_RELEASE = re.compile(r"\brelease:? +(\d[\w.]*\w(?: of [\w-]+)?)", re.IGNORECASE)
_EXAMPLE_FAMILY = re.compile(r"^CC +Example family \S+ (\w+)$", re.MULTILINE)
_SKIP_FLAG = re.compile(r"/SKIP-FLAG=\w+;?")


def read_prosite(path: Source) -> Library:
    """Read the patterns of a prosite.dat, or of a table of names and patterns.

    Profiles are counted and skipped.
    """
    return parse_prosite(read_bytes(path), source_name(path), tables=True)


def log_provenance(source: Provenance) -> None:
    release = f" (release {source.release})" if source.release else ""
    counts = f"{source.patterns} patterns read, {source.profiles_skipped} profiles skipped"
    logging.getLogger("recsa").info("%s%s: %s", source.file_name, release, counts)


def parse_prosite(data: bytes, name: str, *, tables: bool = False) -> Library:
    lines = decode_lines(data, name)
    starts = [k for k, line in enumerate(lines) if line.startswith("ID   ")]
    if starts and (not tables or ";" in lines[starts[0]]):
        entries, header = _entries(lines, starts, name), "\n".join(lines[: starts[0]])
    elif tables:
        entries, header = parse_pattern_table(lines, name), ""
    else:
        raise RecsaError(f"{name}: no line starts with 'ID', so this is not a prosite.dat")
    release = _RELEASE.search(header)
    provenance = Provenance(
        file_name=Path(name).name,
        release=release[1] if release else None,
        sha256=hashlib.sha256(data).hexdigest(),
        patterns=len(entries),
        profiles_skipped=max(len(starts) - len(entries), 0),
    )
    return Library(tuple(entries), provenance, tuple(_EXAMPLE_FAMILY.findall(header)))


def _entries(lines: list[str], starts: list[int], name: str) -> list[Entry]:
    entries: dict[str, Entry] = {}
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=True):
        with located(f"{name}, line {start + 1}"):
            record = _record(lines[start:stop])
            if record.type.upper() == "PATTERN":
                entry = _entry(record)
                if entries.setdefault(entry.accession, entry) is not entry:
                    raise RecsaError(f"{entry.accession}: an earlier entry has this accession")
    return list(entries.values())


def _record(lines: list[str]) -> Any:
    from Bio.ExPASy import Prosite

    try:
        record = next(Prosite.parse(_needed(lines)), None)
    except ValueError as error:
        raise RecsaError(" ".join(str(error).split())) from None
    if record is None:
        raise RecsaError("the entry has no closing '//'; the file may be cut short")
    return record


def _needed(lines: list[str]) -> Iterator[str]:
    """Biopython stops at any line type or qualifier it does not know, so it sees only ours."""
    description = []
    for line in lines:
        if line.startswith(("ID", "AC", "PA")):
            yield line
        elif line.startswith("DE"):
            description.append(line[5:].strip())
        elif line.startswith("CC") and (flag := _SKIP_FLAG.search(line)):
            yield f"CC   {flag[0]}"
        elif line.startswith("//"):
            yield from (f"DE   {' '.join(description)}", "//")


def _entry(record: Any) -> Entry:
    with located(record.accession or record.name):
        if len(record.accession.split()) != 1:
            raise RecsaError("the entry needs an AC line with one accession")
        frequent = record.cc_skip_flag.upper() == "TRUE"
        text = record.pattern.removesuffix(".")
        entry = Entry(record.accession.strip(), record.name, record.description, text, frequent)
        _ = entry.pattern  # Parsed now, so that an error names its entry.
        return entry
