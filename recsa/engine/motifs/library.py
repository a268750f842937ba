"""A library of PROSITE patterns and profiles."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from recsa.core.sequences import Record
from recsa.engine.motifs.prosite import Pattern, parse_pattern
from recsa.engine.profiles.hmms import Hmms
from recsa.engine.profiles.profile import Profile

if TYPE_CHECKING:
    from recsa.engine.motifs.sieve import Sieve
    from recsa.engine.profiles.search import Search

LICENCE = "PROSITE's licence, CC BY-NC-ND 4.0, excludes commercial use"


@dataclass(frozen=True)
class Entry:
    accession: str
    name: str
    description: str
    text: str
    frequent: bool
    """PROSITE's skip flag: the pattern matches most proteins by chance."""
    sites: tuple[tuple[int, str], ...] = ()
    """The elements that are functional residues, from 1, each with its role."""

    @cached_property
    def pattern(self) -> Pattern:
        return parse_pattern(self.text)


@dataclass(frozen=True)
class Provenance:
    """Which library file was read."""

    file_name: str
    release: str | None
    sha256: str
    patterns: int
    profiles_skipped: int
    profiles: int = 0


@dataclass(frozen=True, repr=False)
class Library:
    """The patterns and profiles of a prosite.dat; get one from `read_prosite`."""

    entries: tuple[Entry, ...]
    """The patterns."""
    provenance: Provenance
    made_for: tuple[str, ...] = ()
    """If this is the example's library, the `fingerprint` of each example family."""
    profiles: tuple[Profile, ...] = ()
    skipped: tuple[tuple[str, str], ...] = ()
    """The profiles that recsa cannot use, each with the reason."""
    remarks: tuple[str, ...] = ()
    """On the entries that are irregular or damaged, each with its line."""
    hmms: Hmms = field(default_factory=Hmms)

    @cached_property
    def listed(self) -> tuple[Entry | Profile, ...]:
        return *self.entries, *self.profiles, *self.hmms.models

    def find(self, accession: str) -> Entry | Profile | None:
        """In any case, and for Pfam's with or without their version."""
        return self._by_any_spelling.get(accession.upper())

    @cached_property
    def by_accession(self) -> dict[str, Entry | Profile]:
        return {entry.accession: entry for entry in self.listed}

    @cached_property
    def _by_any_spelling(self) -> dict[str, Entry | Profile]:
        bare = {x.accession.upper().partition(".")[0]: x for x in reversed(self.hmms.models)}
        return {**bare, **{entry.accession.upper(): entry for entry in self.listed}}

    @cached_property
    def search(self) -> "Search":
        """For the profiles that do not match most proteins by chance."""
        from recsa.engine.profiles.search import Search

        return Search([profile for profile in self.profiles if not profile.frequent])

    @cached_property
    def specific(self) -> tuple[Entry, ...]:
        """The patterns that do not match most proteins by chance."""
        return tuple(entry for entry in self.entries if not entry.frequent)

    @cached_property
    def sieve(self) -> "Sieve":
        """For the `specific` ones."""
        from recsa.engine.motifs.sieve import Sieve

        return Sieve([entry.text for entry in self.specific])

    def __repr__(self) -> str:
        return f"<Library of {len(self.entries)} patterns from {self.provenance.file_name}>"

    def warning_for(self, records: Sequence[Record]) -> str | None:
        """What to tell someone who scans their own sequences with the example's library."""
        if not self.made_for or fingerprint(records) in self.made_for:
            return None
        return (
            f"{self.provenance.file_name} is the example library, with only {len(self.entries)}"
            " patterns chosen for the example families, so it will miss the motifs of these"
            " sequences. Use a full prosite.dat ('prosite: download' in the workflow). " + LICENCE
        )


def with_patterns(library: Library | None, patterns: Iterable[str]) -> Library:
    """With further patterns, each named by its text."""
    entries = tuple(Entry(text, text, "", text, False) for text in dict.fromkeys(patterns))
    for entry in entries:
        _ = entry.pattern  # Parsed now, so that an error comes before any work.
    if library is None:
        return Library(entries, Provenance("", None, "", len(entries), 0))
    return replace(library, entries=(*library.entries, *entries))


def fingerprint(records: Sequence[Record]) -> str:
    """A short digest of a family's sequences, whatever their names and order."""
    residues = " ".join(sorted(record.residues.upper() for record in records))
    return hashlib.sha256(residues.encode()).hexdigest()[:12]
