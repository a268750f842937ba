"""An occurrence of a motif as an alignment binds it: element by element."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from recsa.compiled.arrays import ABSENT
from recsa.motifs.elements import read_occurrence
from recsa.motifs.motif import Motif
from recsa.motifs.readings import exact_readings, read_alike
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

    @staticmethod
    def all_of(motif: Motif, record: Record, span: Span) -> list["Occurrence"]:
        """Every way to read the span, where a pattern's ranges leave a choice."""
        word = record.residues[slice(*span)].upper()
        readings = exact_readings(motif.pattern, word) if motif.pattern else []
        exact = [Occurrence(tuple(span[0] + edge for edge in edges)) for edges in readings]
        return exact or [Occurrence.of(motif, record, span)]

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

    def anchors(self, motif: Motif) -> list[int]:
        """The residues among its marks, from left to right."""
        return sorted(set(self.marks(motif)) - {ABSENT})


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
