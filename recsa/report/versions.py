"""The versions of what made a result."""

import platform
from functools import cache
from importlib import import_module

from recsa import __version__

_MODULES = {"numpy": "numpy", "numba": "numba", "biopython": "Bio"}


@cache
def versions() -> dict[str, str]:
    own = {"recsa": __version__, "python": platform.python_version()}
    return own | {name: import_module(module).__version__ for name, module in _MODULES.items()}
