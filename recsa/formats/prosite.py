"""Libraries: a prosite.dat of patterns and profiles, or a table of patterns."""

import contextlib
import hashlib
import logging
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile

from recsa import __version__
from recsa.caches import cache_folder, keep
from recsa.errors import RecsaError, listing, located
from recsa.formats.patterns import parse_pattern_table
from recsa.formats.stored_library import pack_library, unpack_library
from recsa.motifs.library import Entry, Library, Provenance
from recsa.profiles.profile import Heading, Profile
from recsa.textfiles import Source, decode_lines, read_bytes, source_name

_RELEASE = re.compile(r"\brelease:? +(\d[\w.]*\w(?: of [\w-]+)?)", re.IGNORECASE)
_EXAMPLE_FAMILY = re.compile(r"^CC +Example family \S+ (\w+)$", re.MULTILINE)
_SKIP_FLAG = re.compile(r"/SKIP-FLAG=\w+;?")
_SITE = re.compile(r"/SITE=(\d{1,9}),([^;]+);")
_LARGE_BYTES = 2**17

_log = logging.getLogger("recsa")


class _Found(NamedTuple):
    patterns: list[Entry]
    profiles: list[Profile]
    skipped: list[tuple[str, str]]


def read_prosite(path: Source, *, profiles: bool = True) -> Library:
    """Read a prosite.dat, or a table of names and patterns.

    Without `profiles`, they are counted and skipped. A large library is parsed only once.
    """
    data, name = read_bytes(path), source_name(path)
    if len(data) < _LARGE_BYTES:
        return parse_prosite(data, name, tables=True, profiles=profiles)
    key = hashlib.sha256(data).hexdigest()[:32]
    entry = f"library-{__version__}-{key}{'' if profiles else '-patterns'}.npz"
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError, EOFError, BadZipFile):
        if kept := unpack_library(cache_folder() / entry):
            return replace(kept, provenance=replace(kept.provenance, file_name=Path(name).name))
    library = parse_prosite(data, name, tables=True, profiles=profiles)
    with contextlib.suppress(OSError):
        keep(cache_folder() / entry, pack_library(library))
    return library


def log_library(library: Library) -> None:
    source = library.provenance
    release = f" (release {source.release})" if source.release else ""
    profiles = {0: "", 1: " and 1 profile"}.get(source.profiles, f" and {source.profiles} profiles")
    counts = (
        f"{source.patterns} patterns{profiles} read, {source.profiles_skipped} profiles skipped"
    )
    _log.info("%s%s: %s", source.file_name, release, counts)
    by_reason = defaultdict(list)
    for accession, reason in library.skipped:
        by_reason[reason].append(accession)
    for reason, accessions in by_reason.items():
        _log.warning("%s: skipped %s: %s", source.file_name, listing(accessions), reason)


def parse_prosite(
    data: bytes, name: str, *, tables: bool = False, profiles: bool = True
) -> Library:
    lines, found = decode_lines(data, name), _Found([], [], [])
    starts = [k for k, line in enumerate(lines) if line.startswith("ID   ")]
    if starts and (not tables or ";" in lines[starts[0]]):
        found, header = _entries(lines, starts, name, profiles), "\n".join(lines[: starts[0]])
    elif tables:
        found, header = found._replace(patterns=parse_pattern_table(lines, name)), ""
    else:
        raise RecsaError(f"{name}: no line starts with 'ID', so this is not a prosite.dat")
    release = _RELEASE.search(header)
    provenance = Provenance(
        file_name=Path(name).name,
        release=release[1] if release else None,
        sha256=hashlib.sha256(data).hexdigest(),
        patterns=len(found.patterns),
        profiles_skipped=max(len(starts) - len(found.patterns) - len(found.profiles), 0),
        profiles=len(found.profiles),
    )
    made_for = tuple(_EXAMPLE_FAMILY.findall(header))
    return Library(
        tuple(found.patterns), provenance, made_for, tuple(found.profiles), tuple(found.skipped)
    )


def _entries(lines: list[str], starts: list[int], name: str, with_profiles: bool) -> _Found:
    found, accessions = _Found([], [], []), set()
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=True):
        own = lines[start:stop]
        with located(f"{name}, line {start + 1}"):
            record = _record(own)
            kind = record.type.upper()
            if kind != "PATTERN" and (kind != "MATRIX" or not with_profiles):
                continue
            heading = _heading(record, own)
            if heading.accession in accessions:
                raise RecsaError(f"{heading.accession}: an earlier entry has this accession")
            accessions.add(heading.accession)
            if kind == "PATTERN":
                found.patterns.append(_pattern(heading, record.pattern))
                continue
        _add_profile(found, heading, own, name, start + 1)
    return found


def _add_profile(found: _Found, heading: Heading, lines: list[str], name: str, line: int) -> None:
    from recsa.formats.profiles import DamagedError, UnsupportedError, parse_profile

    try:
        found.profiles.append(parse_profile(heading, lines, line))
    except UnsupportedError as error:
        found.skipped.append((heading.accession, str(error)))
    except DamagedError as error:
        raise RecsaError(f"{name}, line {error.line}: {heading.accession}: {error}") from None


def _record(lines: list[str]) -> Any:
    from Bio.ExPASy import Prosite

    try:
        record = next(Prosite.parse(_needed(lines)), None)
    except ValueError as error:
        raise RecsaError(" ".join(str(error).split())) from None
    if record is None:
        named = "".join(f" ({x[2:].strip(' ;')})" for x in lines if x.startswith("AC"))
        raise RecsaError(f"the entry has no closing '//'{named}; the file may be cut short")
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


def _heading(record: Any, lines: list[str]) -> Heading:
    if len(record.accession.split()) != 1:
        raise RecsaError(
            f"{record.accession or record.name}: the entry needs an AC line with one accession"
        )
    comments = " ".join(line for line in lines if line.startswith("CC"))
    sites = tuple((int(position), role.strip()) for position, role in _SITE.findall(comments))
    frequent = record.cc_skip_flag.upper() == "TRUE"
    return Heading(record.accession.strip(), record.name, record.description, frequent, sites)


def _pattern(heading: Heading, text: str) -> Entry:
    accession, name, description, frequent, sites = heading
    entry = Entry(accession, name, description, text.removesuffix("."), frequent, sites)
    with located(accession):
        _ = entry.pattern  # Parsed now, so that an error names its entry.
    return entry
