"""A library of PROSITE patterns."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from recsa.motifs.prosite import Pattern, parse_pattern
from recsa.sequences import Record


@dataclass(frozen=True)
class Entry:
    accession: str
    name: str
    description: str
    text: str
    frequent: bool
    """PROSITE's skip flag: the pattern matches most proteins by chance."""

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


@dataclass(frozen=True, repr=False)
class Library:
    """The patterns of a prosite.dat; get one from `read_prosite`."""

    entries: tuple[Entry, ...]
    provenance: Provenance
    made_for: tuple[str, ...] = ()
    """If this is the example's library, the `fingerprint` of each example family."""

    def __repr__(self) -> str:
        return f"<Library of {len(self.entries)} patterns from {self.provenance.file_name}>"

    def warning_for(self, records: Sequence[Record]) -> str | None:
        """What to tell someone who scans their own sequences with the example's library."""
        if not self.made_for or fingerprint(records) in self.made_for:
            return None
        return (
            f"{self.provenance.file_name} is the example library, with only {len(self.entries)}"
            " patterns chosen for the example families, so it will miss the motifs of these"
            " sequences. Use a full prosite.dat ('prosite: download' in the workflow)."
        )


def fingerprint(records: Sequence[Record]) -> str:
    """A short digest of a family's sequences, whatever their names and order."""
    residues = " ".join(sorted(record.residues.upper() for record in records))
    return hashlib.sha256(residues.encode()).hexdigest()[:12]
