"""A library's hits in a family."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from recsa.core.flat import Lazy
from recsa.core.members import Sequences
from recsa.core.sequences import Span
from recsa.engine.motifs.library import Entry
from recsa.engine.profiles.profile import Profile
from recsa.runtime.compiled.arrays import Ints


class Hit(NamedTuple):
    sequence: str
    entry: Entry | Profile
    start: int
    end: int
    residues: str
    # A profile's hit also has these; see `recsa.engine.profiles.search.Domain`.
    raw_score: int | None = None
    score: float | None = None
    alignment: str = ""
    posteriors: str = ""
    """An HMM's; see `recsa.engine.profiles.hmms.HmmDomain`."""


class FamilyHits(Lazy[Hit]):
    """By sequence; in each, the patterns' come first.

    A row of `matches` has a sequence, one of the `patterns`, a start and an end. The `domains` are
    the profiles' hits, each with its sequence.
    """

    def __init__(
        self,
        records: Sequences,
        patterns: Sequence[Entry],
        matches: Ints,
        domains: Sequence[tuple[int, Hit]],
    ) -> None:
        self._records, self.patterns, self.matches, self.domains = (
            records,
            patterns,
            matches,
            domains,
        )

    @staticmethod
    def of(records: Sequences, hits: Sequence[Hit]) -> "FamilyHits":
        if isinstance(hits, FamilyHits):
            return hits
        index = {name: k for k, name in enumerate(records.names if hits else ())}
        patterns, matches, domains = dict[Entry, int](), [], []
        for hit in hits:
            if isinstance(hit.entry, Entry):
                number = patterns.setdefault(hit.entry, len(patterns))
                matches.append((index[hit.sequence], number, hit.start, hit.end))
            else:
                domains.append((index[hit.sequence], hit))
        return FamilyHits(records, [*patterns], np.array(matches, np.int64).reshape(-1, 4), domains)

    def __len__(self) -> int:
        return len(self.matches) + len(self.domains)

    def _item(self, k: int) -> Hit:
        return self._listed[k]

    @cached_property
    def _listed(self) -> list[Hit]:
        names, residues = self._records.names, self._records.residues
        of_patterns = (
            (k, Hit(names[k], self.patterns[number], start, end, residues[k][start:end]))
            for k, number, start, end in self.matches.tolist()
        )
        return [hit for _, hit in sorted([*of_patterns, *self.domains], key=lambda x: x[0])]


class Matches(Mapping[int, list[Span]]):
    """One motif's, by sequence. `listed` has a row for each: its sequence, start and end."""

    def __init__(self, listed: Ints) -> None:
        self.listed = listed[np.argsort(listed[:, 0], kind="stable")]
        self.sequences, self.counts = np.unique(self.listed[:, 0], return_counts=True)

    @staticmethod
    def of(spans: Mapping[int, Sequence[Span]]) -> "Matches":
        if isinstance(spans, Matches):
            return spans
        listed = [(k, *span) for k, some in spans.items() for span in some]
        return Matches(np.array(listed, np.int64).reshape(-1, 3))

    def __len__(self) -> int:
        return len(self.sequences)

    def __iter__(self) -> Iterator[int]:
        return iter(self.sequences.tolist())

    def __getitem__(self, sequence: int) -> list[Span]:
        low, high = self.listed[:, 0].searchsorted([sequence, sequence + 1])
        if low == high:
            raise KeyError(sequence)
        return [(start, end) for _, start, end in self.listed[low:high].tolist()]
