"""Motif-constrained protein alignment.

The names below and `recsa.runlength` are the public interface; other modules may change. They
load on first use, so commands that align nothing do not wait for Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from recsa.api.family import align_family, merge_alignments
    from recsa.api.pairs import align_all_pairs, align_pair, count_operations
    from recsa.api.result import FamilyAlignment
    from recsa.core.errors import PatternError, RecsaError, UnsatisfiableError
    from recsa.core.scoring import Scoring
    from recsa.engine.constraints.criteria import Criteria, Pin
    from recsa.engine.motifs.motif import Motif
    from recsa.engine.pairwise.results import PairAlignment
    from recsa.io.libraries.prosite import read_prosite
    from recsa.io.libraries.reading import read_library

__version__ = "0.11.0"

__all__ = [
    "Criteria",
    "FamilyAlignment",
    "Motif",
    "PairAlignment",
    "PatternError",
    "Pin",
    "RecsaError",
    "Scoring",
    "UnsatisfiableError",
    "align_all_pairs",
    "align_family",
    "align_pair",
    "count_operations",
    "merge_alignments",
    "read_library",
    "read_prosite",
]

_HOMES = {
    "api.family": ["align_family", "merge_alignments"],
    "api.pairs": ["align_all_pairs", "align_pair", "count_operations"],
    "api.result": ["FamilyAlignment"],
    "core.errors": ["PatternError", "RecsaError", "UnsatisfiableError"],
    "core.scoring": ["Scoring"],
    "engine.constraints.criteria": ["Criteria", "Pin"],
    "engine.motifs.motif": ["Motif"],
    "engine.pairwise.results": ["PairAlignment"],
    "io.libraries.prosite": ["read_prosite"],
    "io.libraries.reading": ["read_library"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "runlength":
            return import_module("recsa.runlength")
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"recsa.{module}"), name)
        raise AttributeError(f"module 'recsa' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
