"""The scores that a command line or a config asks for."""

from collections.abc import Mapping
from typing import Any

from recsa.errors import RecsaError
from recsa.scoring import Scoring


def names_scores(values: Mapping[str, Any]) -> bool:
    return bool(values["matrix"]) or values.get("match") is not None


def scoring_of(values: Mapping[str, Any]) -> Scoring:
    simple = values.get("match"), values.get("mismatch")
    gaps = values["gap_open"], values["gap_extend"]
    if simple == (None, None):
        return Scoring.from_matrix(values["matrix"] or "BLOSUM62", *gaps)
    if values["matrix"] or None in simple:
        raise RecsaError("give either --matrix, or both --match and --mismatch")
    return Scoring.simple(values["match"], values["mismatch"], *gaps)
