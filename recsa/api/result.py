"""A family's alignment, as Python programs get it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from recsa.api.messages import as_python_warnings
from recsa.core.choices import ALIGNMENT_FORMATS
from recsa.core.errors import RecsaError, listing
from recsa.core.messages import warn
from recsa.core.names import find_reference
from recsa.core.numbers import Stretch
from recsa.core.rows import as_matrix, columns_of
from recsa.core.sequences import CODON, COIL, GAP, NO_NUMBER, Record, Span, are_nucleic
from recsa.core.textfiles import Source
from recsa.engine.alignment.columns import Columns
from recsa.engine.alignment.conservation import CONSERVATION_COLUMNS, Conservation
from recsa.engine.alignment.residues import Residues
from recsa.engine.alignment.result import Alignment, Rank
from recsa.engine.alignment.trimming import Limits, sure_columns, true_names
from recsa.engine.alignment.written import Written
from recsa.engine.constraints.reviewed import base_name
from recsa.io.atomic import Content, write_files
from recsa.io.results.alignments import alignment_files, is_rna, warn_about_format
from recsa.io.results.pymol import pymol_script
from recsa.io.results.sites import site_header, site_rows
from recsa.report.excerpts import Excerpt, figure_of, ruler_of
from recsa.report.figure import Figure, Ruler
from recsa.report.files import Results, format_of

if TYPE_CHECKING:
    from Bio.Align import MultipleSeqAlignment
    from pandas import DataFrame

_PICTURED_ROWS, _PICTURED_COLUMNS = 20, 160
"""In a notebook. That is about a screen, and half a megabyte of SVG."""


@dataclass(frozen=True, repr=False)
class FamilyAlignment(Alignment):
    """The gapped `rows` in input order, and the `sites` from left to right."""

    rows: tuple[str, ...]
    without_domain: tuple[str, ...] = field(default=(), repr=False)
    """The names of the sequences that lack the `domain`, and so have no row."""
    homologs: Mapping[str, tuple[str, ...]] = field(default_factory=dict, repr=False, compare=False)
    """For each sequence that they informed, their names."""

    @classmethod
    def _of(cls, results: Results) -> "FamilyAlignment":
        """With the rows that the command would print: as codons, or trimmed, if that is asked."""
        outcome, shown = results.outcome, results.trimmed.alignment.spelled_out()
        values = {x.name: getattr(shown, x.name) for x in fields(shown)}
        is_whole = not (outcome.settings.codons or outcome.settings.is_trimmed)
        values["marked"] = outcome.annotated.marked if is_whole else ()
        values["numbers"] = outcome.alignment.numbers if is_whole else {}
        query = results.trimmed.query
        values["reference"] = None if query is None else shown.names[query]
        values["dropped"] = outcome.alignment.dropped
        found = outcome.homologs
        used = {x.name: found.of(x) for x in outcome.prepared.records} if found else {}
        result = cls(
            **values,
            without_domain=tuple(outcome.prepared.without_domain),
            homologs={name: tuple(x.name for x in some) for name, some in used.items() if some},
        )
        vars(result)["_results"] = results  # No field, since a changed copy must not have it.
        return result

    def __repr__(self) -> str:
        size = f"{len(self.rows):,} sequences in {len(self.rows[0]) if self.rows else 0:,} columns"
        names = list(dict.fromkeys(base_name(site.constraint) for site in self.sites))
        bound = f", with {listing([x[:30] for x in names], 3)} bound" if names else ""
        return f"<FamilyAlignment of {size}{bound}>"

    def _repr_svg_(self) -> str | None:
        """For notebooks: the first rows, in their most conserved stretch."""
        rows, width = self.rows[:_PICTURED_ROWS], len(self.rows[0])
        first, stop = Columns(rows).most_conserved_stretch(_PICTURED_COLUMNS) if width else (0, 0)
        try:
            figure = self.figure(sequences=self.names[: len(rows)], columns=(first, stop))
        except RecsaError:  # There is no residue to show.
            return None
        if len(rows) < len(self.rows) or stop - first < width:
            figure.add_caption(
                f"{len(rows)} of {len(self.rows):,} sequences, columns {first + 1}-{stop} of"
                f" {width:,}. figure() and report() show more."
            )
        return figure.svg()

    def write(self, path: Source, format: str | None = None) -> None:
        """Write the alignment, in the format that the name's ending tells.

        A name that ends like another of a family's files, such as ``x.confidence.tsv`` or
        ``tree.nwk``, gives that file. `format` is an alignment format, or such an ending.
        """
        path, kind = Path(path), format or format_of(Path(path))
        with as_python_warnings():
            if kind in ALIGNMENT_FORMATS:
                warn_about_format(kind, self._written())
                files = alignment_files(path, kind, self._written())
            else:
                files = {path: self.tree if kind == "tree.nwk" else self._content(kind)}
        write_files(files)

    def report(self, path: Source) -> None:
        """Write the family's HTML page."""
        write_files({Path(path): self._content("report.html")})

    def figure(
        self,
        path: Source | None = None,
        *,
        sequences: Sequence[str] | None = None,
        columns: Span | None = None,
        positions: Stretch | None = None,
        reference: str | None = None,
        wrap: int = 80,
        fold_insertions: bool = False,
        differences: bool = False,
    ) -> Figure:
        """Draw the alignment with its motifs and known sites, and write it to a .svg or .png.

        `columns` is a span. `positions` has the first and the last residue, in the numbers of the
        `reference`. The result shows itself in a notebook, and has a `write(path)` too.
        """
        blocks = {site.constraint: site.columns for site in self.sites}
        for site in self.marked:
            block = site.column, site.column + 1
            if site.variant or (site.rank <= Rank.CATALYTIC and block not in blocks.values()):
                blocks[site.name] = block
        records = self._written().records
        excerpt = Excerpt(sequences, columns, positions, wrap, fold_insertions, differences)
        k = find_reference(reference or self.reference, records)
        ruler = self._ruler(k or 0) if k is not None or excerpt.needs_reference else None
        figure = figure_of(records, self.rows, blocks, excerpt, ruler)
        if path is not None:
            figure.write(path)
        return figure

    def to_biopython(self) -> "MultipleSeqAlignment":
        """Each residue's confidence is under ``confidence`` in its record's letter annotations, and
        each column's in the alignment's column annotations.
        """
        from Bio.Align import MultipleSeqAlignment
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        written, records = self._written(), []
        annotations = {"molecule_type": "protein"}
        if written.is_nucleic:
            annotations["molecule_type"] = "RNA" if is_rna(written) else "DNA"
        for k, (record, row) in enumerate(zip(written.records, self.rows, strict=True)):
            confidence = np.zeros(len(row))
            confidence[columns_of(row)] = self.residue_confidence[k]
            records.append(SeqRecord(Seq(row), record.name, record.name, record.description))
            records[-1].annotations = dict(annotations)
            records[-1].letter_annotations["confidence"] = confidence.round(4).tolist()
        by_column = {"confidence": self.column_confidence.round(4).tolist()}
        return MultipleSeqAlignment(records, column_annotations=by_column)

    @property
    def proteins(self) -> "FamilyAlignment":
        """With `codons`, the untrimmed alignment of the proteins, which the tables describe."""
        described = self._described()
        values = {x.name: getattr(described, x.name) for x in fields(Alignment)}
        proteins = replace(self, **values)
        vars(proteins)["_described_by"] = self._origin
        return proteins

    def to_frame(self) -> "DataFrame":
        """A row for each sequence: its name, its `row`, its `length` and its mean `confidence`."""
        import pandas as pd

        confidence = [float(x.mean()) if len(x) else 0.0 for x in self.residue_confidence]
        lengths = [len(x) for x in self.residue_confidence]
        return pd.DataFrame(
            {"sequence": self.names, "row": self.rows, "length": lengths, "confidence": confidence}
        )

    def sites_frame(self) -> "DataFrame":
        """The table of constraints.tsv, whose positions count from 1 and include both ends."""
        import pandas as pd

        described = self._described()
        return pd.DataFrame(list(site_rows(described)), columns=site_header(described))

    def residues_frame(self) -> "DataFrame":
        """The table of residues.tsv: every member's residue and number at every site."""
        residues = self._residues()
        return _frame(residues.header, residues.rows())

    def conservation_frame(self) -> "DataFrame":
        """The table of conservation.tsv: how conserved each of the reference's residues is."""
        described = self._described()
        conservation = Conservation(described, Columns(described.rows))
        if conservation.caveat:
            with as_python_warnings():
                warn(conservation.caveat)
        return _frame(CONSERVATION_COLUMNS, conservation.rows())

    def trimmed(
        self,
        *,
        confidence: float | None = None,
        gaps: float | None = None,
        ends: float | None = None,
    ) -> dict[str, str]:
        """The rows without the columns under this `confidence`, or with a greater share of
        `gaps`. `ends` is such a share for the ragged ends alone. Ranges in names are updated.
        """
        written = self._written()
        columns = sure_columns(written, Limits(confidence, gaps, ends))
        with as_python_warnings():
            names = true_names(written, columns, range(len(self.rows)))
        matrix = as_matrix(self.rows)[:, columns]
        return {name: row.tobytes().decode() for name, row in zip(names, matrix, strict=True)}

    def pymol_script(self) -> str:
        """It colours a structure of the reference by conservation, and shows its sites."""
        return pymol_script(self._described(), self._residues())

    @property
    def _origin(self) -> Results | None:
        """What it was made from, unless it is a changed copy."""
        return vars(self).get("_results")

    def _described(self) -> Alignment:
        return self._origin.outcome.annotated if self._origin else self

    def _residues(self) -> Residues:
        results = self._origin or vars(self).get("_described_by")
        return results.outcome.residues if results else Residues(self)

    def _written(self) -> Written:
        if results := self._origin:
            return results.trimmed
        pairs = zip(self.names, self.rows, strict=True)
        records = [Record(name, re.sub("[?!]", "X", row.replace(GAP, ""))) for name, row in pairs]
        query = self.names.index(self.reference) if self.reference in self.names else None
        return Written(records, self, are_nucleic(records), query=query)

    def _content(self, name: str) -> Content:
        if not (results := self._origin):
            raise RecsaError(f"only a result of align_family or merge_alignments can give {name}")
        if name == "conservation.tsv":
            results.warn_about_conservation()
        return results.content(name)

    def _ruler(self, k: int) -> Ruler:
        """Residues that were left out count too."""
        results, name = self._origin, self.names[k]
        whole = results.whole if results else self._written()
        k = whole.alignment.names.index(self._written().old_names.get(name, name))
        numbering, states = whole.numbering(), whole.records[k].secondary
        positions = numbering.positions(k)
        if results and results.outcome.settings.is_trimmed:
            positions = positions[results.kept_columns]
        if whole.in_codons:
            states = "".join(CODON * state for state in states + COIL * bool(states))
        return ruler_of(name, positions.tolist(), numbering.numbers(k), states)


def _frame(header: Sequence[str], rows: Iterable[tuple[object, ...]]) -> "DataFrame":
    import pandas as pd

    frame = pd.DataFrame(list(rows), columns=list(header))
    for column in frame.columns.intersection(["position", "reference_position"]):
        numbers = [None if x == NO_NUMBER else x for x in frame[column]]
        has_codes = any(isinstance(x, str) for x in numbers)  # Such as 184A.
        frame[column] = pd.array(numbers, "string" if has_codes else "Int64")
    return frame
