"""The scores that the options ask for."""

from collections.abc import Sequence

from recsa.core.errors import RecsaError
from recsa.core.messages import tell, warn
from recsa.core.scoring import Scoring, is_for_proteins
from recsa.core.sequences import Record, are_nucleic
from recsa.options import Settings


def scoring_of(settings: Settings) -> Scoring:
    if isinstance(settings.matrix, Scoring):
        return settings.matrix
    match, mismatch = settings.match, settings.mismatch
    gaps = settings.gap_open, settings.gap_extend
    if match is None and mismatch is None:
        return Scoring.from_matrix(settings.matrix or "BLOSUM62", *gaps)
    if settings.matrix or match is None or mismatch is None:
        raise RecsaError("give either --matrix, or both --match and --mismatch")
    return Scoring.simple(match, mismatch, *gaps)


def names_scores(settings: Settings) -> bool:
    return bool(settings.matrix) or settings.match is not None


def tell_scores(records: Sequence[Record], settings: Settings, scoring: Scoring) -> None:
    """Say how DNA or RNA is scored, unless the user has named scores that suit it."""
    if not are_nucleic(records):
        return
    if not names_scores(settings):
        tell("this is DNA or RNA, so it is scored with NUC.4.4")
    elif is_for_proteins(scoring) and not scoring.name.startswith("match "):
        warn(
            f"this is DNA or RNA, and {scoring.name} is for proteins; without a matrix it gets"
            " NUC.4.4"
        )
