"""Chooses the members to embed. The choice depends on their residues alone."""

import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from recsa.core.scoring import default_scoring
from recsa.core.sequences import Record
from recsa.engine.language.constants import (
    BORROWING_IDENTITY,
    BUDGET,
    MOST_CANDIDATE_RESIDUES,
    MOST_CANDIDATES,
)
from recsa.engine.pairwise.align import align_pairs
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.results import partners_in
from recsa.runtime.compiled.arrays import Ints


class Cluster(NamedTuple):
    representative: str
    borrowers: dict[str, Ints]
    """For each residue of a close member, its partner in the representative, or `ABSENT`."""


def clusters_of(sequences: Iterable[str], threads: int) -> list[Cluster]:
    """Longest first, each of a sample joins the closest representative so far, or becomes one."""
    options, clusters = Options(default_scoring(), "semiglobal", threads=threads), list[Cluster]()
    representatives: list[Record] = []
    for member in sorted(_sample(sequences), key=lambda x: (-len(x), x)):
        if clusters:
            first, second = np.zeros(len(clusters), np.int64), np.arange(1, len(clusters) + 1)
            pairs = align_pairs([Record("", member), *representatives], [], first, second, options)
            equal = np.rint(pairs.identities * pairs.aligned_residues)
            if equal[closest := int(equal.argmax())] >= BORROWING_IDENTITY * len(member):
                clusters[closest].borrowers[member] = partners_in(
                    pairs.alignment(0, closest + 1), len(member)
                )
                continue
        clusters.append(Cluster(member, {}))
        representatives.append(Record("", member))
    return clusters


def within_budget(clusters: Sequence[Cluster]) -> list[Cluster]:
    """Those with the most members come first."""
    ranked = sorted(clusters, key=lambda x: (-len(x.borrowers), _rank(x.representative)))
    kept = set(_as_many_as_fit([x.representative for x in ranked], BUDGET))
    return [cluster for cluster in clusters if cluster.representative in kept]


def _sample(sequences: Iterable[str]) -> list[str]:
    return _as_many_as_fit(sorted(sequences, key=_rank)[:MOST_CANDIDATES], MOST_CANDIDATE_RESIDUES)


def _rank(sequence: str) -> tuple[int, str]:
    """As good as random, and the same whoever else is in the family."""
    return zlib.crc32(sequence.encode()), sequence


def _as_many_as_fit(sequences: Sequence[str], residues: int) -> list[str]:
    kept = []
    for sequence in sequences:
        if len(sequence) <= residues:
            kept.append(sequence)
            residues -= len(sequence)
    return kept
