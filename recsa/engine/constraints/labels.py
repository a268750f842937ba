"""What a library's profiles say of each residue: its domain, and its position there.

The aligner favours matches between residues with the same *label*. That is evidence and binds
nothing, so a confident alignment can overrule it.
"""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from recsa.core.sequences import Record, Span, overlap
from recsa.engine.constraints.constants import CARRIERS_A_POWER, HIGHEST_POWER, LEAST_WEIGHT
from recsa.engine.merging.constants import LABEL_POSITIONS
from recsa.engine.motifs.hits import Hit
from recsa.engine.profiles.certainty import certainty_by_digits, certainty_of
from recsa.engine.profiles.profile import Profile
from recsa.engine.profiles.search import residues_of
from recsa.runtime.compiled.arrays import ABSENT, Flags, Floats, Ints

Hits = Mapping[int, Sequence[Hit]]
"""Those of one pattern or profile, from left to right, by sequence."""


class Labels(NamedTuple):
    by_sequence: Mapping[int, Floats]
    """(residues, 2): each one's label or 0, and the weight of that. Only for those with a hit."""
    apart: Flags
    """By two profiles' numbers, whether their domains are unrelated and must not share columns."""

    def profile_of(self, sequence: int, hit: Hit) -> int:
        """The number of the profile that labels the most residues of a hit."""
        numbers = profiles_of(self.by_sequence[sequence][hit.start : hit.end, 0])
        return int(np.bincount(numbers, numbers > 0).argmax())


NO_LABELS = Labels({}, np.zeros((1, 1), bool))


def profiles_of(labels: Floats) -> Ints:
    """The number of each label's profile, or 0."""
    return labels.astype(np.int64) // LABEL_POSITIONS


def positions_of(labels: Floats) -> Ints:
    return labels.astype(np.int64) % LABEL_POSITIONS


def weight_of(certainty: ArrayLike, carriers: int) -> Floats:
    """The more members have a domain, the more they know of it, and the less a doubtful label
    weighs. In a few, even that helps to find the domain; in many, it misplaces known residues.
    """
    power = min(max(carriers // CARRIERS_A_POWER, 1), HIGHEST_POWER)
    return np.power(certainty, power).round(4).clip(min=LEAST_WEIGHT).astype(np.float32)


def label_residues(
    ranked: Mapping[Profile, Hits], matching: Container[object], records: Sequence[Record]
) -> dict[int, Floats]:
    """A hit that lies mostly on those of earlier profiles labels nothing. The profiles that are not
    `matching` enough sequences get the least weight: they only tell the domain.
    """
    labels: dict[int, Floats] = {}
    for number, (profile, hits) in enumerate(ranked.items(), 1):
        for k, listed in hits.items():
            its_labels = labels.setdefault(k, np.zeros((len(records[k]), 2), np.float32))
            for hit in listed:
                residues = residues_of(hit.alignment, hit.start)
                positions = np.flatnonzero(residues[:LABEL_POSITIONS] != ABSENT)
                free = positions[its_labels[residues[positions], 0] == 0]
                if 2 * len(free) <= len(positions):
                    continue
                its_labels[residues[free], 0] = number * LABEL_POSITIONS + free
                its_labels[residues[free], 1] = LEAST_WEIGHT
                if profile in matching:
                    certainty = (
                        certainty_by_digits(hit.posteriors)
                        if hit.posteriors
                        else certainty_of(profile, records[k], (hit.start, hit.end), residues)
                    )
                    its_labels[residues[free], 1] = weight_of(certainty[free], len(hits))
    return labels


def rival_profiles(ranked: Mapping[Profile, Hits]) -> set[tuple[int, int]]:
    """The numbers, ascending, of each two that describe mostly the same residues of a sequence."""
    by_sequence: dict[int, list[tuple[int, Span]]] = defaultdict(list)
    for number, hits in enumerate(ranked.values(), 1):
        for k, some in hits.items():
            by_sequence[k] += [(number, (hit.start, hit.end)) for hit in some]
    return {
        (first, second)
        for spans in by_sequence.values()
        for (first, a), (second, b) in combinations(spans, 2)
        if 2 * overlap(a, b) > min(a[1] - a[0], b[1] - b[0])
    }
