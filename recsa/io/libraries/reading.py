"""One library out of several files, each in PROSITE's or HMMER's format."""

import hashlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from recsa.core.errors import RecsaError, listing
from recsa.core.messages import warn
from recsa.core.names import free_name
from recsa.core.textfiles import STDIN, Source, open_unpacked
from recsa.engine.motifs.library import Entry, Library, Provenance
from recsa.engine.profiles.hmms import Hmm, Hmms, optimized, read_models
from recsa.engine.profiles.profile import Profile
from recsa.io.checksums import sha256_of
from recsa.io.libraries.prosite import log_library, read_prosite
from recsa.options import Settings

AnyEntry = TypeVar("AnyEntry", Entry, Profile, Hmm)

_BINARY_MARKS = (b"\xed\xed\xe8", b"\xe8\xed\xed")
"""In the first four bytes of a pressed file, in either byte order."""
_PRESSED_INDEXES = (".h3f", ".h3i", ".h3p")


def read_library(*paths: Source, profiles: bool = True) -> Library:
    """Read libraries in PROSITE's or HMMER's format as one. Without `profiles`, only patterns."""
    if not paths:
        raise TypeError("read_library takes one file or more")
    files = list(dict.fromkeys(map(_models_file, paths)))
    parts = [
        _read_hmms(x, profiles) if _holds_hmms(x) else read_prosite(x, profiles=profiles)
        for x in files
    ]
    return _named_apart(parts[0] if len(parts) == 1 else _joined(parts))


def load_library(settings: Settings) -> Library | None:
    """The one that the options name. Python can give one that has been read already."""
    sources = [x for x in (settings.prosite, *settings.library) if x is not None]
    if any(isinstance(source, Library) for source in sources):
        if sources[1:] or not settings.profiles:
            raise RecsaError("give all libraries, and `profiles`, to one call of read_library")
        return sources[0]
    if not sources:
        return None
    library = read_library(*sources, profiles=settings.profiles)
    log_library(library)
    return library


def _models_file(path: Source) -> str:
    """A pressed library is named by any of its files, or by the text that may since be deleted."""
    text = str(path)
    if text.endswith(_PRESSED_INDEXES):
        return text[:-4] + ".h3m"
    return f"{text}.h3m" if not Path(text).exists() and Path(f"{text}.h3m").is_file() else text


def _holds_hmms(path: str) -> bool:
    if path != STDIN and Path(path).is_file():  # A pipe can be read only once.
        with suppress(OSError, EOFError, ValueError), open_unpacked(path) as stream:
            head = stream.read(64)
            return head.lstrip().startswith(b"HMMER") or any(x in head[:4] for x in _BINARY_MARKS)
    return False


def _read_hmms(path: str, is_wanted: bool) -> Library:
    models, loaded = [], []
    for x in read_models(path):
        models.append(
            Hmm.of(x.accession or x.name, x.name, x.description or "", x.M, x.cutoffs.gathering2)
        )
        loaded += [optimized(x)] if is_wanted else []
    counts = (0, len(models)) if is_wanted else (len(models), 0)
    provenance = Provenance(Path(path).name, None, sha256_of(Path(path)), 0, *counts)
    return Library(
        (), provenance, hmms=Hmms((path,), tuple(models), tuple(loaded)) if is_wanted else Hmms()
    )


def _joined(parts: list[Library]) -> Library:
    sources = [part.provenance for part in parts]
    provenance = Provenance(
        " and ".join(x.file_name for x in sources),
        next(filter(None, (x.release for x in sources)), None),
        hashlib.sha256("".join(x.sha256 for x in sources).encode()).hexdigest(),
        sum(x.patterns for x in sources),
        sum(x.profiles_skipped for x in sources),
        sum(x.profiles for x in sources),
    )
    return Library(
        tuple(x for part in parts for x in part.entries),
        provenance,
        (),
        tuple(x for part in parts for x in part.profiles),
        tuple(x for part in parts for x in part.skipped),
        tuple(x for part in parts for x in part.remarks),
        Hmms(
            tuple(x for part in parts for x in part.hmms.paths),
            tuple(x for part in parts for x in part.hmms.models),
            tuple(x for part in parts for x in part.hmms.at_hand),
        ),
    )


def _named_apart(library: Library) -> Library:
    """Entries are known by their accessions, so further ones with the same are numbered."""
    seen, renamed = set[str](), list[str]()

    def apart(entry: AnyEntry) -> AnyEntry:
        seen.add(fresh := free_name(entry.accession, seen.__contains__))
        if fresh == entry.accession:
            return entry
        renamed.append(fresh)
        return replace(entry, accession=fresh)

    entries, profiles = tuple(map(apart, library.entries)), tuple(map(apart, library.profiles))
    hmms = replace(library.hmms, models=tuple(map(apart, library.hmms.models)))
    if not renamed:
        return library
    source = library.provenance.file_name
    warn(f"{source}: entries with an earlier one's accession are numbered: {listing(renamed)}")
    return replace(library, entries=entries, profiles=profiles, hmms=hmms)
