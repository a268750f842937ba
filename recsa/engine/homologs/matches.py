"""What HMMER finds of a reference in other proteins."""

import threading
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

from pyhmmer import easel, plan7

from recsa.core.rows import as_matrix, identities
from recsa.core.sequences import GAP, Record, Span
from recsa.engine.homologs.constants import BY_CHANCE
from recsa.engine.homologs.database import AMINO
from recsa.engine.profiles.hmms import digital, optimized
from recsa.engine.profiles.pieces import PIECE_BY_CHANCE, Piece, copies_of
from recsa.runtime.compiled.arrays import Codes


class Match(NamedTuple):
    """A protein's best copy of the reference."""

    protein: Record
    span: Span
    row: str
    """Its residue, or a gap, for each of the reference's."""
    identity: float
    """With the nearest of the given sequences."""
    bits: float

    @property
    def coverage(self) -> float:
        return 1 - self.row.count(GAP) / len(self.row)

    @property
    def lot(self) -> tuple[int, str, str]:
        """Sorts matches as if by chance, and whatever the order of the database."""
        residues = self.protein.residues
        return zlib.crc32(residues.encode()), residues, self.protein.name


class Model:
    """HMMER's profile of some `rows`, with a position for each of their columns.

    `given` has those of the given sequences, with which a match's identity is measured.
    """

    def __init__(self, rows: Sequence[str], given: Codes) -> None:
        self.profile, self._given, self._own = (
            optimized(_built_from(rows)),
            given,
            threading.local(),
        )

    def matches(self, proteins: Sequence[Record]) -> list[Match]:
        # A search changes its profile, and a pipeline's tables are freed only by the garbage
        # collector. So each thread keeps one of each.
        if not hasattr(own := self._own, "pipeline"):
            own.profile = self.profile.copy()
            # The sizes of 1 make each E-value a probability.
            own.pipeline = plan7.Pipeline(AMINO, Z=1, domZ=1, E=BY_CHANCE, domE=PIECE_BY_CHANCE)
        targets = (digital(str(k), protein.residues) for k, protein in enumerate(proteins))
        hits = own.pipeline.search_hmm(own.profile, easel.DigitalSequenceBlock(AMINO, targets))
        found = ((proteins[int(hit.name)], list(hit.domains.reported)) for hit in hits.reported)
        return [_best_copy(protein, domains, self._given) for protein, domains in found if domains]


def _built_from(rows: Sequence[str]) -> Any:
    background = plan7.Background(AMINO)
    if len(rows) == 1:
        return plan7.Builder(AMINO).build(digital("model", rows[0]), background)[0]
    sequences = [digital(str(k), row) for k, row in enumerate(rows)]
    alignment = easel.DigitalMSA(alphabet=AMINO, name="model", sequences=sequences)
    return plan7.Builder(AMINO, symfrac=0).build_msa(alignment, background)[0]


def _best_copy(protein: Record, domains: Sequence[Any], given: Codes) -> Match:
    best = max(copies_of(map(Piece.of, domains)), key=lambda copy: round(copy.score, 1))
    pieces = [x for x in domains if x.alignment.target_to - 1 in range(*best.residues)]
    letters = [GAP] * given.shape[1]
    for piece in sorted(pieces, key=lambda x: round(x.score, 1)):  # The best has the last word.
        found = piece.alignment
        columns = zip(found.target_sequence, found.hmm_sequence, strict=True)
        letters[found.hmm_from - 1 : found.hmm_to] = [x for x, y in columns if y != "."]
    row, span = (
        "".join(letters),
        (min(x.env_from for x in pieces) - 1, max(x.env_to for x in pieces)),
    )
    identity = float(identities(given, as_matrix([row])[0]).max())
    return Match(protein, span, row, identity, round(best.score, 1))
