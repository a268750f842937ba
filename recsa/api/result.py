"""A family's alignment, as Python programs get it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from recsa.core.rows import as_matrix
from recsa.engine.alignment.residues import Residues
from recsa.engine.alignment.result import Alignment
from recsa.engine.alignment.trimming import sure_columns
from recsa.engine.alignment.written import Written
from recsa.io.results.pymol import pymol_script
from recsa.io.results.sites import site_header, site_rows

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class FamilyAlignment(Alignment):
    """The gapped `rows` in input order, and the `sites` from left to right."""

    without_domain: tuple[str, ...] = field(default=(), repr=False)
    """The names of the sequences that lack the `domain`, and so have no row."""
    homologs: Mapping[str, tuple[str, ...]] = field(default_factory=dict, repr=False, compare=False)
    """For each sequence that they informed, their names."""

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

        return pd.DataFrame(list(site_rows(self)), columns=site_header(self))

    def residues_frame(self) -> "DataFrame":
        """The table of residues.tsv: every member's residue and number at every site."""
        import pandas as pd

        residues = Residues(self)
        frame = pd.DataFrame(list(residues.rows()), columns=residues.header)
        for column in frame.columns.intersection(["position", "reference_position"]):
            frame[column] = pd.array([number or None for number in frame[column]], "Int64")
        return frame

    def trimmed(
        self, *, confidence: float | None = None, gaps: float | None = None
    ) -> dict[str, str]:
        """The rows without the columns under this `confidence`, or with a greater share of
        `gaps`.
        """
        matrix = as_matrix(self.rows)[:, sure_columns(Written([], self), confidence, gaps)]
        return {name: row.tobytes().decode() for name, row in zip(self.names, matrix, strict=True)}

    def pymol_script(self) -> str:
        """It colours a structure of the reference by conservation, and shows its sites."""
        return pymol_script(self)
