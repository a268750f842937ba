"""Where the constraints lie in each sequence, as the marks of `recsa.multiple.kernels.bands`."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from recsa.compiled.arrays import ABSENT, Ints
from recsa.motifs.elements import read_occurrence
from recsa.motifs.motif import Motif
from recsa.motifs.readings import read_alike
from recsa.sequences import Record, Span


class Occurrence(NamedTuple):
    boundaries: tuple[int, ...]
    """Where each element of a pattern starts and the last ends; any other motif is one element."""
    mismatches: int = 0

    @staticmethod
    def of(motif: Motif, record: Record, span: Span) -> "Occurrence":
        if motif.pattern is None:
            return Occurrence(span)
        return Occurrence(*read_occurrence(motif.pattern, record.residues, span))

    @property
    def span(self) -> Span:
        return self.boundaries[0], self.boundaries[-1]

    def marks(self, motif: Motif) -> list[int]:
        """The first residue, the last, and those of the fixed-length elements."""
        marks = [self.boundaries[0], self.boundaries[-1] - 1]
        for k, element in enumerate(motif.pattern.elements if motif.pattern else ()):
            if element.least == element.most:
                marks += range(*self.boundaries[k : k + 2]) or [ABSENT]
        return marks


def occurrences_of(
    motif: Motif, records: Sequence[Record], spans: Mapping[int, Span]
) -> dict[int, Occurrence]:
    words = {k: records[k].residues[start:end].upper() for k, (start, end) in spans.items()}
    alike = read_alike(motif.pattern, words) if motif.pattern else {}
    return {
        k: Occurrence(tuple(span[0] + edge for edge in alike[k]))
        if k in alike
        else Occurrence.of(motif, records[k], span)
        for k, span in spans.items()
    }


def sequence_marks(
    motifs: Sequence[Motif], occurrences: Sequence[Mapping[int, Occurrence]], sequences: int
) -> tuple[Ints, Ints]:
    """Each sequence's marks, and the offsets of the constraints in them."""
    listed = [
        [occurrence.marks(motif) for occurrence in own.values()]
        for motif, own in zip(motifs, occurrences, strict=True)
    ]
    offsets = np.array([*accumulate((len(own[0]) for own in listed), initial=0)])
    marks = np.full((sequences, offsets[-1]), ABSENT)
    for number, own in enumerate(listed):
        marks[list(occurrences[number]), offsets[number] : offsets[number + 1]] = own
    return marks, offsets
