"""Libraries: a prosite.dat of patterns and profiles, or a table of patterns."""

import contextlib
import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile

from recsa import __version__
from recsa.core.errors import RecsaError, listing
from recsa.core.messages import tell, warn
from recsa.core.names import free_name
from recsa.core.textfiles import Source, decode_lines, read_bytes, source_name
from recsa.engine.motifs.library import Entry, Library, Provenance
from recsa.engine.profiles.profile import Heading, Profile
from recsa.io.libraries.patterns import parse_pattern_table
from recsa.io.libraries.profiles import DamagedError, UnsupportedError, parse_profile
from recsa.io.libraries.stored import pack_library, unpack_library
from recsa.runtime.caches import cache_folder, keep

_RELEASE = re.compile(r"\brelease:? +(\d[\w.]*\w(?: of [\w-]+)?)", re.IGNORECASE)
_EXAMPLE_FAMILY = re.compile(r"^CC +Example family \S+ (\w+)$", re.MULTILINE)
_SKIP_FLAG = re.compile(r"/SKIP-FLAG=\w+;?")
_SITE = re.compile(r"/SITE=(\d{1,9}),([^;]+);")
_LARGE_BYTES = 2**17
_MOST_REMARKS = 10


class _Found(NamedTuple):
    patterns: list[Entry]
    profiles: list[Profile]
    skipped: list[tuple[str, str]]
    remarks: list[str]


def read_prosite(path: Source, *, profiles: bool = True) -> Library:
    """Read a prosite.dat, or a table of names and patterns.

    Without `profiles`, they are counted and skipped. A large library is parsed only once.
    """
    library = _cached(read_bytes(path), source_name(path), profiles)
    for remark in library.remarks[:_MOST_REMARKS]:
        warn(f"{source_name(path)}, {remark}")
    if others := library.remarks[_MOST_REMARKS:]:
        accessions = [remark.split(": ")[1] for remark in others]
        warn(f"{source_name(path)}: also irregular or skipped: {listing(accessions, len(others))}")
    return library


def _cached(data: bytes, name: str, profiles: bool) -> Library:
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
    tell(f"{source.file_name}{release}: {counts}")
    by_reason = defaultdict(list)
    for accession, reason in library.skipped:
        by_reason[reason].append(accession)
    for reason, accessions in by_reason.items():
        warn(f"{source.file_name}: skipped {listing(accessions)}: {reason}")


def parse_prosite(
    data: bytes, name: str, *, tables: bool = False, profiles: bool = True
) -> Library:
    lines, found = decode_lines(data, name), _Found([], [], [], [])
    starts = [k for k, line in enumerate(lines) if line.startswith("ID   ")]
    has_entries = bool(starts) and (not tables or any(";" in lines[k] for k in starts))
    if has_entries:
        found, header = _entries(lines, starts, name, profiles), "\n".join(lines[: starts[0]])
    elif tables:
        found, header = found._replace(patterns=parse_pattern_table(lines, name)), ""
    else:
        raise RecsaError(f"{name}: no line starts with 'ID', so this is not a prosite.dat")
    release = _RELEASE.search(header)
    profile_count = sum("; PATTERN" not in lines[k].upper() for k in starts) if has_entries else 0
    provenance = Provenance(
        file_name=Path(name).name,
        release=release[1] if release else None,
        sha256=hashlib.sha256(data).hexdigest(),
        patterns=len(found.patterns),
        profiles_skipped=profile_count - len(found.profiles),
        profiles=len(found.profiles),
    )
    made_for = tuple(_EXAMPLE_FAMILY.findall(header))
    return Library(
        tuple(found.patterns),
        provenance,
        made_for,
        tuple(found.profiles),
        tuple(found.skipped),
        tuple(found.remarks),
    )


def _entries(lines: list[str], starts: list[int], name: str, with_profiles: bool) -> _Found:
    """No single entry stops the reading. A file that is cut short, or has no sound entry, does."""
    found, faults, seen = _Found([], [], [], []), [], dict[str, list[str]]()
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=True):
        entry = lines[start:stop]
        try:
            _add_entry(found, entry, start + 1, seen, with_profiles)
        except DamagedError as error:
            accession = next((x[2:].strip(" ;") for x in entry if x.startswith("AC")), "")
            faults.append(
                f"line {error.line}: {accession or entry[0][2:].partition(';')[0].strip()}: {error}"
            )
        if stop == len(lines) and not any(line.startswith("//") for line in entry):
            named = "".join(f" ({x[2:].strip(' ;')})" for x in entry if x.startswith("AC"))
            cause = f"the entry has no closing '//'{named}; the file may be cut short"
            raise RecsaError(f"{name}, line {start + 1}: {cause}")
    if faults and not (found.patterns or found.profiles):
        raise RecsaError(f"{name}, {faults[0]}")
    found.remarks.extend(f"{fault}; it is skipped" for fault in faults)
    return found


def _add_entry(
    found: _Found, lines: list[str], line: int, seen: dict[str, list[str]], with_profiles: bool
) -> None:
    """`seen` has the lines of the entries so far, by their accessions."""

    def remark(number: int, text: str) -> None:
        found.remarks.append(f"line {number}: {heading.accession}: {text}")

    try:
        record = _record(lines)
        kind = record.type.upper()
        if kind != "PATTERN" and (kind != "MATRIX" or not with_profiles):
            return
        heading, lines = _heading(record, lines), lines[: _end_of(lines)]
        if seen.get(heading.accession) == lines:
            remark(line, "it repeats an earlier entry, and is skipped")
            return
        if heading.accession in seen:  # `pfmake` gives all its profiles the same.
            fresh = free_name(heading.accession, seen.__contains__)
            remark(line, f"an earlier entry has this accession, so this one is {fresh}")
            heading = heading._replace(accession=fresh)
        seen[heading.accession] = lines
        if kind == "PATTERN":
            found.patterns.append(_pattern(heading, record.pattern))
        else:
            found.profiles.append(parse_profile(heading, lines, line, remark))
    except UnsupportedError as error:
        found.skipped.append((heading.accession, str(error)))
    except DamagedError:
        raise
    except RecsaError as error:
        raise DamagedError(line, str(error)) from None


def _end_of(lines: list[str]) -> int:
    return next(k for k, line in enumerate(lines) if line.startswith("//"))


def _record(lines: list[str]) -> Any:
    from Bio.ExPASy import Prosite

    try:
        record = next(Prosite.parse(_needed(lines)), None)
    except ValueError as error:
        raise RecsaError(" ".join(str(error).split())) from None
    if record is None:
        raise RecsaError("the entry has no closing '//'")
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
        raise RecsaError("the entry needs an AC line with one accession")
    comments = " ".join(line for line in lines if line.startswith("CC"))
    sites = tuple((int(position), role.strip()) for position, role in _SITE.findall(comments))
    frequent = record.cc_skip_flag.upper() == "TRUE"
    return Heading(record.accession.strip(), record.name, record.description, frequent, sites)


def _pattern(heading: Heading, text: str) -> Entry:
    accession, name, description, frequent, sites = heading
    entry = Entry(accession, name, description, text.removesuffix("."), frequent, sites)
    _ = entry.pattern  # Parsed now, so that an error names its entry.
    return entry
