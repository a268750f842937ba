"""The files that can be made of a family's outcome, for the command, the workflow and Python."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import numpy as np

from recsa.core.choices import ALIGNMENT_FORMATS, PRODUCTS, check_choice
from recsa.core.errors import RecsaError, listing
from recsa.core.messages import about, noted, tell, warn
from recsa.engine.alignment.outcome import Outcome
from recsa.engine.alignment.trimming import Limits, sure_columns, trimmed
from recsa.engine.alignment.written import Written, as_written
from recsa.engine.trees.clustering import pair_distances
from recsa.engine.trees.subsequences import Subsequences
from recsa.io.atomic import Content
from recsa.io.results.alignments import warn_about_format
from recsa.io.results.features import format_features
from recsa.io.results.hits import format_hits
from recsa.io.results.homologs import format_homologs
from recsa.io.results.measures import (
    format_confidence,
    format_conservation,
    format_distances,
    format_dropped,
    format_kept_columns,
)
from recsa.io.results.pairs import format_pairs
from recsa.io.results.pymol import pymol_script
from recsa.io.results.sites import format_candidates, format_functional, format_sites
from recsa.io.sequences.fasta import format_fasta
from recsa.io.tables import format_table
from recsa.runtime.parallel import Workers

_MOST_NAMED = 50

_OTHER_FILES = (*PRODUCTS, "pymol.py", "hits.tsv", "homologs.tsv", "dropped.tsv", "columns.tsv")
_BY_EXTENSION = {
    **dict.fromkeys((".fa", ".faa", ".fna", ".fas", ".afa", ".mfa"), "fasta"),
    **{f".{extension}": kind for kind, extension in ALIGNMENT_FORMATS.items()},
    **{".stk": "stockholm", ".html": "report.html", ".nwk": "tree.nwk", ".pml": "pymol.pml"},
}


def format_of(path: Path) -> str:
    """The alignment format, or the name of another file of a family, that a path ends in."""
    name = f".{path.name.lower()}"
    kind = next((x for x in _OTHER_FILES if name.endswith(f".{x}")), None)
    if not (kind := kind or _BY_EXTENSION.get(path.suffix.lower())):
        endings = ", ".join([*_BY_EXTENSION, *_OTHER_FILES])
        raise RecsaError(f"{path}: give a format, or a name that ends in one of {endings}")
    return kind


class Results:
    """Making one gives the warnings about the alignment. The page shows all `warnings` so far."""

    def __init__(
        self,
        name: str,
        outcome: Outcome,
        warnings: Sequence[str],
        dropped_in: object = "dropped.tsv",
    ) -> None:
        """`dropped_in` tells users where they find the residues that `keep_length` has dropped."""
        self.name, self.outcome, self.warnings = name, outcome, list(warnings)
        with self._noting():
            self.whole = as_written(outcome)
            """The alignment in the input's own letters or codons."""
            _warn_about(self.whole, outcome.settings.keep_length, dropped_in)

    @cached_property
    def kept_columns(self) -> list[int]:
        settings = self.outcome.settings
        limits = Limits(settings.trim, settings.trim_gaps, settings.trim_ends)
        with self._noting():
            return sure_columns(self.whole, limits)

    @cached_property
    def trimmed(self) -> Written:
        """The whole alignment, unless the options ask for trimming."""
        if not self.outcome.settings.is_trimmed:
            return self.whole
        columns = self.kept_columns
        with self._noting():
            return trimmed(self.whole, columns)

    def warn_about_format(self, kind: str, written: Written) -> None:
        with self._noting():
            warn_about_format(kind, written)

    def warn_about_conservation(self) -> None:
        if caveat := self.outcome.conservation.caveat:
            with about(self.outcome.prepared.source):
                warn(caveat)

    def content(self, file_name: str) -> Content:
        """Of any file but an alignment, by the name that it has in the workflow's results."""
        outcome, records = self.outcome, self.outcome.family.everyone
        alignment = outcome.alignment if outcome.reference is None else outcome.annotated
        motifs = [motif.name for motif in outcome.selection.motifs]
        homologs = outcome.prepared.gathered or outcome.homologs
        makers: dict[str, Callable[[], Content]] = {
            "report.html": self._page,
            "constraints.tsv": lambda: format_sites(alignment),
            "candidates.tsv": lambda: format_candidates(outcome.selection.candidates),
            "confidence.tsv": lambda: format_confidence(alignment),
            "functional.tsv": lambda: format_functional(outcome.functional, alignment),
            "features.txt": lambda: format_features(outcome),
            "tree.nwk": lambda: alignment.tree,
            "distances.tsv": lambda: format_distances(alignment.names, _distance_rows(outcome)),
            "pairs.tsv": lambda: format_pairs(outcome.listed_pairs, motifs),
            "residues.tsv": lambda: self._residues_table,
            "pymol.pml": lambda: pymol_script(outcome.annotated, outcome.residues),
            "pymol.py": lambda: pymol_script(outcome.annotated, outcome.residues, as_python=True),
            "conservation.tsv": lambda: self._conservation_table,
            "hits.tsv": lambda: format_hits(outcome.hits),
            "homologs.tsv": lambda: format_homologs(homologs, records),
            "dropped.tsv": lambda: format_dropped(alignment),
            "columns.tsv": lambda: format_kept_columns(self.whole, self.kept_columns),
            "proteins.fasta": lambda: format_fasta(records, alignment.rows),
        }
        check_choice("format", file_name, [*ALIGNMENT_FORMATS, *makers])
        return makers[file_name]()

    @cached_property
    def _residues_table(self) -> str:
        return "".join(format_table(self.outcome.residues.header, self.outcome.residues.rows()))

    @cached_property
    def _conservation_table(self) -> str:
        return "".join(format_conservation(self.outcome.conservation))

    def _page(self) -> str:
        from recsa.report.family import family_page  # Only a page needs Jinja.
        from recsa.report.summary import summarize

        tables = {
            "residues.tsv": self._residues_table,
            "conservation.tsv": self._conservation_table,
        }
        summary = summarize(self.name, self.outcome, self.warnings)
        return family_page(summary, self.outcome, tables)

    @contextmanager
    def _noting(self) -> Iterator[None]:
        with noted(self.warnings), about(self.outcome.prepared.source):
            yield


def _warn_about(written: Written, keeps_length: bool, dropped_in: object) -> None:
    unrelated, dropped = written.alignment.unrelated, written.alignment.dropped
    if unrelated:
        names = listing(unrelated, _MOST_NAMED)
        warn(f"no homology to the rest of the family was found for {names}")
    if written.lost_stops:
        warn(f"the final stop of {listing(written.lost_stops)} was dropped to keep the length")
    if written.with_stops:
        tell(
            f"{len(written.with_stops)} genes end in a stop, which codeml and IQ-TREE refuse;"
            " --final-stops drop leaves them out"
        )
    if dropped:
        residues = sum(len(stretch.residues) for stretch in dropped)
        warn(
            f"{residues} residues of {len({x.sequence for x in dropped})} sequences were dropped to"
            f" keep the length; {dropped_in} lists them"
        )
    elif keeps_length:
        tell("0 residues were dropped to keep the length")
    known = {record.name: record.known for record in written.records} if dropped else {}
    for stretch in dropped:
        inside = (x for x in known[stretch.sequence] if x.position in range(*stretch.span))
        labels = list(dict.fromkeys(x.label for x in inside if not x.is_seed))
        if labels:
            warn(f"{stretch.sequence} has lost its residue of {listing(labels)} to keep the length")
        for constraint in (x for x in stretch.constraints if x not in labels):
            warn(f"{stretch.sequence} has lost part of {constraint}")


def _distance_rows(outcome: Outcome) -> Iterator[list[float]]:
    """Between everyone, by the measure that the strategy builds its tree on."""
    everyone, options = np.array(outcome.family.index), outcome.options
    if outcome.strategy == "accurate":
        matrix = pair_distances(outcome.pairs, options.scoring)
        yield from (matrix[k, everyone].tolist() for k in everyone)
        return
    with Workers(options.threads) as workers:
        measure = Subsequences(outcome.pairs.records, workers)
        for some in np.array_split(everyone, len(everyone) // 256 + 1):
            yield from (row[everyone].tolist() for row in measure.to(some).T)
