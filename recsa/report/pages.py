"""Fills in the templates, and says what made a page. Everything put into a page is escaped."""

import platform
from functools import cache
from importlib import import_module
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from recsa import __version__


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("recsa.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(version=__version__, **values)


@cache
def versions() -> dict[str, str]:
    """Those of what made a result."""
    modules = {"numpy": "numpy", "numba": "numba", "biopython": "Bio"}
    own = {"recsa": __version__, "python": platform.python_version()}
    return own | {name: import_module(module).__version__ for name, module in modules.items()}
