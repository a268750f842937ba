"""Motif-constrained protein alignment.

The names below and `recsa.runlength` are the public interface; other modules may change. They
load on first use, so commands that align nothing do not wait for Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from recsa.alignment.result import FamilyAlignment
    from recsa.api import align_family
    from recsa.constraints.criteria import Criteria, Pin
    from recsa.errors import PatternError, RecsaError, UnsatisfiableError
    from recsa.formats.libraries import read_library
    from recsa.formats.prosite import read_prosite
    from recsa.motifs.motif import Motif
    from recsa.pairwise.align import align_all_pairs, align_pair, count_operations
    from recsa.pairwise.results import PairAlignment
    from recsa.scoring import Scoring

__version__ = "0.7.0"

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
    "read_library",
    "read_prosite",
]

_HOMES = {
    "Criteria": "constraints.criteria",
    "FamilyAlignment": "alignment.result",
    "Motif": "motifs.motif",
    "PairAlignment": "pairwise.results",
    "PatternError": "errors",
    "Pin": "constraints.criteria",
    "RecsaError": "errors",
    "Scoring": "scoring",
    "UnsatisfiableError": "errors",
    "align_all_pairs": "pairwise.align",
    "align_family": "api",
    "align_pair": "pairwise.align",
    "count_operations": "pairwise.align",
    "read_library": "formats.libraries",
    "read_prosite": "formats.prosite",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "runlength":
            return import_module("recsa.runlength")
        if name not in _HOMES:
            raise AttributeError(f"module 'recsa' has no attribute {name!r}")
        return getattr(import_module(f"recsa.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
