"""A family on its way through the stages, and what can be asked of it in the end."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.flat import Pieces, chunks
from recsa.core.markup import Line
from recsa.core.members import Sequences
from recsa.core.sequences import are_nucleic
from recsa.engine.alignment.codon_rows import NO_STOPS, StopColumns
from recsa.engine.alignment.columns import Columns
from recsa.engine.alignment.conservation import Conservation
from recsa.engine.alignment.copies import copied_pairs
from recsa.engine.alignment.functional import FunctionalColumn, functional_columns
from recsa.engine.alignment.marking import marked_columns
from recsa.engine.alignment.numbering import Numbering
from recsa.engine.alignment.residues import Residues
from recsa.engine.alignment.result import Alignment
from recsa.engine.constraints.labels import Labels
from recsa.engine.constraints.selection import Selection
from recsa.engine.homologs.relatives import Homologs
from recsa.engine.language.constants import LOW_CONFIDENCE
from recsa.engine.language.models import TRY_A_MODEL
from recsa.engine.language.vectors import Vectors
from recsa.engine.motifs.hits import Hit
from recsa.engine.motifs.library import Provenance
from recsa.engine.motifs.scan import best_of_rivals
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.results import PairTable
from recsa.engine.posteriors.evidence import Evidence
from recsa.engine.sizes import MOST_ACCURATE_SEQUENCES
from recsa.options import Settings


class Prepared(NamedTuple):
    """A family that is ready to be aligned."""

    source: str
    """What messages call it."""
    records: Sequences
    """The sequences to align: on one strand, translated, cut, and with what is known of them."""
    given: Sequence[str] = ()
    """The rows that the first of them must keep."""
    given_sizes: Sequence[int] = ()
    """How many of those each given alignment has. There are several, if they are to be merged."""
    given_stops: StopColumns = NO_STOPS
    without_domain: Sequence[str] = ()
    taken: Sequence[str] = ()
    """What it has taken from files that serve other families too: the names in a file of sites,
    and the keys of a seed's rows."""
    markup: Sequence[Line] = ()
    """That of the given rows."""
    gathered: Homologs | None = None
    """The relatives that were made members, as the reference's."""


class Outcome:
    """Each stage adds its results. The properties are for when all stages are done."""

    hits: Sequence[Hit] = ()
    homologs: Homologs | None = None
    vectors: Vectors | None = None
    family: Distinct
    selection: Selection
    """This and the `pairs` are about the family's distinct sequences."""
    strategy: str
    pairs: PairTable
    alignment: Alignment
    given_columns: Sequence[int]
    """Where the columns of the given rows stand in the alignment."""

    def __init__(
        self, prepared: Prepared, settings: Settings, options: Options, library: Provenance | None
    ) -> None:
        self.prepared, self.settings, self.options = prepared, settings, options
        self.library = None if settings.merge else library

    @cached_property
    def reference(self) -> int | None:
        return self.settings.reference_in(self.prepared.records)

    @cached_property
    def domains(self) -> list[tuple[int, Hit]]:
        """The profiles' hits, each with its sequence; not in those that have lost residues."""
        shortened = {stretch.sequence for stretch in self.alignment.dropped}
        index = {name: k for k, name in enumerate(self.alignment.names) if name not in shortened}
        hits = best_of_rivals([hit for hit in self.hits if hit.alignment])
        return [(index[hit.sequence], hit) for hit in hits if hit.sequence in index]

    @cached_property
    def functional(self) -> list[FunctionalColumn]:
        return functional_columns(self.alignment, self.hits)

    @cached_property
    def annotated(self) -> Alignment:
        """The alignment, with its reference and its marked columns."""
        records, reference = self.family.everyone, self.reference
        return replace(
            self.alignment.spelled_out(),
            reference=None if reference is None else records[reference].name,
            marked=marked_columns(
                self.alignment, records, self.selection.constraints, self.functional
            ),
        )

    @cached_property
    def columns(self) -> Columns:
        return Columns(self.annotated.rows)

    @cached_property
    def residues(self) -> Residues:
        evidence = self.evidence_of_rows()
        return Residues(self.annotated, self.columns, evidence, self.settings.threads)

    @cached_property
    def conservation(self) -> Conservation:
        return Conservation(self.annotated, self.columns)

    @property
    def has_variants(self) -> bool:
        return any(
            known.variant
            for record in self.prepared.records.records.values()
            for known in record.known
        )

    def evidence(self, labels: Labels) -> Evidence:
        """All that is known of the distinct sequences' residues."""
        homologs, vectors, records = self.homologs, self.vectors, self.family.records
        return Evidence(
            labels.by_sequence,
            homologs.frequencies(records) if homologs else {},
            vectors.tables(records) if vectors else {},
        )

    def evidence_of_rows(self) -> Evidence:
        """For everyone, without the residues that were dropped."""
        numbering = Numbering(self.alignment)
        kept = {k: list(numbering.columns(k)) for k in numbering.dropped}
        return self.evidence(self.selection.labels).among(self.family.index, kept)

    @cached_property
    def listed_pairs(self) -> PairTable:
        """The pairs as users get them. A large family's leave out the copies."""
        every_copy = (
            self.settings.strategy == "accurate"
            or len(self.family.everyone) <= MOST_ACCURATE_SEQUENCES
        )
        return copied_pairs(
            self.family, self.selection, self.pairs, self.options, every_copy=every_copy
        )

    @cached_property
    def confidence(self) -> float | None:
        """The mean over all residues, if there is more than one distinct sequence."""
        if len(self.family.records) < 2:
            return None
        pieces = Pieces.of(self.alignment.residue_confidence)
        total = sum(pieces.joined(some).sum(dtype=np.float64) for some in chunks(pieces.lengths))
        return float(total / pieces.lengths.sum())

    def advice(self) -> str:
        """One line that names the language model, if the family lacks one and is likely to gain."""
        if self.settings.language_model or (confidence := self.confidence) is None:
            return ""
        if confidence >= LOW_CONFIDENCE or are_nucleic(self.family.records):
            return ""
        return f"the alignment's mean confidence is only {confidence:.2f}; {TRY_A_MODEL}"

    def describe(self) -> str:
        """One line on what binds the family, and on its homologs and vectors."""
        rows, bound = self.alignment.rows, self.selection.describe(self.family)
        if self.settings.merge:
            bound = f"merged {len(rows)} sequences in {len(rows[0])} columns"
        noted = self.prepared.gathered, self.homologs, self.vectors
        return "; ".join([bound, *(x.note for x in noted if x)])
