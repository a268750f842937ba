"""The workflow's config. Only the standard library and Snakemake's own dependencies load here."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from recsa.choices import ALIGNMENT_FORMATS, check_choice
from recsa.errors import RecsaError, located
from recsa.formats.codons import check_genetic_code
from recsa.formats.constraints import split_constraints, split_words
from recsa.pipeline.schema import Schema
from recsa.sizes import parse_bytes

DOWNLOAD, NO_LIBRARY = "download", "none"


def resolve_config(config: Mapping[str, Any], schema: Schema) -> dict[str, Any]:
    """Check the config and the files it names, so that a mistake stops the run before any job."""
    with located("config"):
        values = schema.validated(config)
        for key in ("force", "exclude", "formats"):
            values[key] = split_words(values[key] or ())
        for name in values["formats"]:
            check_choice("format", name, ALIGNMENT_FORMATS)
        if values["codons"]:
            check_genetic_code(values["genetic_code"])
        if values["max_memory"]:
            parse_bytes(values["max_memory"])
    with located("config key 'constraints'"):
        values["constraints"] = split_constraints(values["constraints"] or ())
        for written in values["constraints"]:
            written.parsed()
    keyword = (values["prosite"] or NO_LIBRARY).lower()
    values["prosite"] = keyword if keyword in (DOWNLOAD, NO_LIBRARY) else _file(values, "prosite")
    values["sequences"] = values["sequences"] and _file(values, "sequences", or_folder=True)
    for key in ("sites", "homologs"):
        values[key] = values[key] and _file(values, key)
    for key in ("seed", "library"):
        paths = values[key].split(";") if isinstance(values[key], str) else values[key] or ()
        values[key] = [_file({key: path.strip()}, key) for path in paths if path.strip()]
    values["families"] = _file(values, "families", or_folder=not values["sequences"])
    return values


def _file(values: Mapping[str, Any], key: str, *, or_folder: bool = False) -> str:
    path = Path(values[key]).expanduser()
    if not path.exists():
        raise RecsaError(f"config key {key!r}: {path} does not exist (looked from {Path.cwd()})")
    if path.is_dir() and not or_folder:
        raise RecsaError(f"config key {key!r}: {path} is a folder, not a file")
    return f"./{path}" if str(path).lower() in (DOWNLOAD, NO_LIBRARY) else str(path)
