"""Fills in the templates. Everything put into a page is escaped."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from recsa import __version__


def render(template: str, **values: Any) -> str:
    environment = Environment(
        loader=PackageLoader("recsa.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template(template).render(version=__version__, **values)
