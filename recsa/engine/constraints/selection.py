"""The outcome of picking constraints."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.flat import Ints, Spans
from recsa.core.sequences import Span
from recsa.engine.constraints.known import ONE_RESIDUE
from recsa.engine.constraints.labels import NO_LABELS, Labels
from recsa.engine.motifs.motif import Motif
from recsa.engine.motifs.occurrences import Occurrence, Occurrences
from recsa.engine.motifs.targets import Target, target_of


@dataclass(frozen=True)
class Constraint:
    """A motif and the indices of the sequences it binds, ascending."""

    motif: Motif
    carriers: tuple[int, ...]
    from_user: bool
    description: str = ""
    spans: Mapping[int, Span] = field(default_factory=dict)
    """Every carrier's occurrence, or none if the pairwise alignments are to choose them."""
    mismatches: Mapping[int, int] = field(default_factory=dict)
    """How many a carrier is allowed, where that is not 0."""
    is_pin: bool = False
    domain: str = ""
    """If it is a stretch of a profile's domain, that domain's name."""
    readings: Mapping[int, Occurrence] = field(default_factory=dict)
    """How the carriers' spans are read, where picking has settled that."""
    shared_site: int = 0
    """Patterns that describe one site in different sequences have the same number, from 1."""
    anchors: tuple[int, ...] = ()
    """At a shared site, a column for each anchor. Only their order and equality count."""

    @property
    def group(self) -> str:
        """What messages call it."""
        return self.domain.partition("#")[0] or self.motif.name

    @property
    def is_one_residue(self) -> bool:
        """Whether it is a known site."""
        return self.motif.text == ONE_RESIDUE

    @property
    def is_settled(self) -> bool:
        """Whether every carrier has its span. With given rows, only some may."""
        return len(self.spans) == len(self.carriers)

    @cached_property
    def targets(self) -> Mapping[int, Target]:
        return _Targets(self)

    def copied_carriers(self, family: Distinct) -> Ints:
        """Those of everyone, if its carriers are distinct sequences. A pin binds no other copy."""
        carriers = family.members(self.carriers)
        return carriers[np.isin(carriers, list(family.pinned))] if self.is_pin else carriers

    def narrowed(self, carriers: Collection[int]) -> "Constraint":
        kept = np.sort(np.fromiter(carriers, np.int64))
        return replace(
            self,
            carriers=tuple(kept.tolist()),
            spans=Spans.of(self.spans).among(kept),
            mismatches={k: count for k, count in self.mismatches.items() if k in carriers},
            readings=Occurrences.of(self.readings).among(kept),
        )


class _Targets(Mapping[int, Target]):
    """Each carrier's, made when it is asked for."""

    def __init__(self, constraint: Constraint) -> None:
        self._carriers = dict.fromkeys(constraint.carriers)
        self._motif, self._spans = constraint.motif, constraint.spans
        self._mismatches = constraint.mismatches

    def __len__(self) -> int:
        return len(self._carriers)

    def __iter__(self) -> Iterator[int]:
        return iter(self._carriers)

    def __contains__(self, k: object) -> bool:
        return k in self._carriers

    def __getitem__(self, k: int) -> Target:
        if k not in self._carriers:
            raise KeyError(k)
        return target_of(self._motif, self._mismatches.get(k, 0), self._spans.get(k))


def targets_in(constraints: Sequence[Constraint], sequence: int) -> list[Target]:
    """What a sequence has to match, in order."""
    return [c.targets[sequence] for c in constraints if sequence in c.targets]


@dataclass(frozen=True)
class Candidate:
    """Hits of a pattern or a profile, and what became of them."""

    accession: str
    name: str
    pattern: str
    chance: float
    sequences: int
    """How many sequences have these hits."""
    constraint: str
    """The names that they are bound under; empty if they are not."""
    reason: str


@dataclass(frozen=True)
class Selection:
    constraints: tuple[Constraint, ...]
    """In the order they have in every sequence. Their motifs' names are unique."""
    candidates: tuple[Candidate, ...] = ()
    labels: Labels = NO_LABELS

    @property
    def motifs(self) -> list[Motif]:
        return [constraint.motif for constraint in self.constraints]

    def describe(self, family: Distinct) -> str:
        """One line on what binds the family, whose distinct sequences this is about."""
        if not self.constraints:
            return "no motif to bind; aligned freely"
        carriers: dict[str, set[int]] = {}
        features = [x for x in self.constraints if x.is_one_residue and not x.from_user]
        for constraint in (x for x in self.constraints if x.from_user or not x.is_one_residue):
            name = constraint.domain or constraint.motif.name
            carriers.setdefault(name, set()).update(constraint.copied_carriers(family).tolist())
        bound = [f"{name} ({len(x)} of {len(family.everyone)})" for name, x in carriers.items()]
        bound += [f"{len(features)} of UniProt's sites"] if features else []
        return "bound " + ", ".join(bound)
