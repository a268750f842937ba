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

from recsa.compiled.arrays import ABSENT, Flags, Floats, Ints
from recsa.constraints.constants import CARRIERS_A_POWER, HIGHEST_POWER, LEAST_WEIGHT, MOST_COMPARED
from recsa.merging.constants import LABEL_POSITIONS
from recsa.motifs.scan import Hit
from recsa.profiles.certainty import certainty_of
from recsa.profiles.profile import Profile
from recsa.profiles.search import residues_of
from recsa.sequences import Record, Span, overlap

Hits = Mapping[int, Sequence[Hit]]
"""Those of one pattern or profile, from left to right, by sequence."""


class Labels(NamedTuple):
    by_sequence: Mapping[int, Floats]
    """(residues, 2): each one's label or 0, and the weight of that. Only for those with a hit."""
    apart: Flags
    """By two profiles' numbers, whether their domains are unrelated and must not share columns."""

    def spread_over(self, spans: Mapping[int, Span], records: Sequence[Record]) -> "Labels":
        """Where a site lies in a domain, it is of that domain in the carriers without a hit too."""
        known = dict(self.by_sequence)
        inside = {k: known[k][slice(*span), 0] for k, span in spans.items() if k in known}
        labelled = {k: x[x > 0] for k, x in inside.items() if x.any()}
        for k in spans.keys() - labelled.keys() if labelled else ():
            known[k] = known[k].copy() if k in known else _blank(records[k])
            site, model = known[k][slice(*spans[k])], labelled[min(labelled)]
            site[:, 0] = model[np.arange(len(site)) * len(model) // len(site)]
            site[:, 1] = LEAST_WEIGHT
        return Labels(known, self.apart)

    def profile_of(self, sequence: int, hit: Hit) -> int:
        """The number of the profile that labels the most residues of a hit."""
        numbers = profiles_of(self.by_sequence[sequence][hit.start : hit.end, 0])
        return int(np.bincount(numbers, numbers > 0).argmax())


NO_LABELS = Labels({}, np.zeros((1, 1), bool))


def profiles_of(labels: Floats) -> Ints:
    """The number of each label's profile, or 0."""
    return labels.astype(np.int64) // (2 * LABEL_POSITIONS)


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
        aligned = {k: [residues_of(x.alignment, x.start) for x in some] for k, some in hits.items()}
        extra = _extra_copies(aligned, records)
        for k, listed in hits.items():
            its_labels = labels.setdefault(k, _blank(records[k]))
            for copy, (hit, residues) in enumerate(zip(listed, aligned[k], strict=True)):
                positions = np.flatnonzero(residues[:LABEL_POSITIONS] != ABSENT)
                free = positions[its_labels[residues[positions], 0] == 0]
                if 2 * len(free) <= len(positions):
                    continue
                its_labels[residues[free], 0] = (
                    2 * number + ((k, copy) in extra)
                ) * LABEL_POSITIONS + free
                its_labels[residues[free], 1] = LEAST_WEIGHT
                if profile in matching:
                    certainty = certainty_of(profile, records[k], (hit.start, hit.end), residues)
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


def _blank(record: Record) -> Floats:
    return np.zeros((len(record), 2), np.float32)


def _extra_copies(
    aligned: Mapping[int, Sequence[Ints]], records: Sequence[Record]
) -> set[tuple[int, int]]:
    """Where most have a domain once, the others' hits besides the one that is most like theirs.

    `aligned` has each hit's residue at each position. Two halves of a domain are no copies.
    """
    single = [k for k, copies in aligned.items() if len(copies) == 1]
    if not len(aligned) / 2 < len(single) < len(aligned):
        return set()

    def letters(k: int, residues: Ints) -> Ints:
        return np.where(
            residues == ABSENT,
            ABSENT,
            np.frombuffer(records[k].codes, np.uint8)[residues].astype(int),
        )

    sample = single[:: -(-len(single) // MOST_COMPARED)]
    usual, extra = np.array([letters(k, aligned[k][0]) for k in sample]), set()
    for k in aligned.keys() - set(single):
        likeness = [((usual == letters(k, x)) & (x != ABSENT)).sum() for x in aligned[k]]
        is_taken = np.zeros(usual.shape[1], bool)
        for copy in np.argsort(np.negative(likeness), kind="stable").tolist():
            is_filled = aligned[k][copy] != ABSENT
            if 2 * (is_taken & is_filled).sum() > is_filled.sum():
                extra.add((k, copy))
            else:
                is_taken |= is_filled
    return extra
