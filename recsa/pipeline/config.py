"""The workflow's config. Only the standard library loads here."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

from recsa.core.errors import RecsaError, located
from recsa.core.genetic_codes import check_genetic_code
from recsa.core.kinds import FILE, FILE_AND_CHAIN, FILES, file_and_chain
from recsa.core.numbers import is_list_of_sites
from recsa.engine.language.models import weights_in_folder
from recsa.io.knowledge.constraints import read_constraint
from recsa.options import OPTIONS, read_values
from recsa.runtime.bundle import BUNDLE

DOWNLOAD, NO_LIBRARY = "download", "none"
DEFAULTS = {name: option.default for name, option in OPTIONS.items()} | {"threads": 4}
"""Snakemake gives a job no more threads than it has cores, so more than one is safe here."""

_EXAMPLE = BUNDLE / "config"


def resolve_config(config: Mapping[str, Any]) -> dict[str, Any]:
    """Check the config and the files it names, so that a mistake stops the run before any job."""
    example = {"families": str(_EXAMPLE / "families.tsv")}
    if not config.get("library"):
        example["prosite"] = str(_EXAMPLE / "example" / "patterns.dat")
    with located("config"):
        refuse_unknown(config, list(OPTIONS), "key")
        values = DEFAULTS | read_values(example | dict(config))
        if values["merge"] and "families" not in config:
            values["families"], *values["merge"] = values["merge"]
            if not values["merge"]:
                raise RecsaError("merge needs two alignments or more, or families to merge with")
        if values["codons"]:
            check_genetic_code(values["genetic_code"])
        if values["language_model"]:
            weights_in_folder(values["language_model"])
    with located("config key 'constraints'"):
        for written in values["constraints"]:
            read_constraint(*written)
    keyword = (values["prosite"] or NO_LIBRARY).lower()
    for name, value in values.items():
        if name == "prosite" and keyword in (DOWNLOAD, NO_LIBRARY):
            values[name] = keyword
        elif name == "sites" and value and is_list_of_sites(value):
            continue
        elif value and OPTIONS[name].kind in (FILE, FILES, FILE_AND_CHAIN):
            values[name] = with_paths(name, value, partial(_existing, name))
    if values["sequences"]:
        values["sequences"] = _existing("sequences", values["sequences"], or_folder=True)
    if not values["families"]:
        raise RecsaError("config key 'families': it is empty")
    values["families"] = _existing("families", values["families"], not values["sequences"])
    return values


def with_paths(option: str, value: Any, change: Callable[[str], str]) -> str | list[str]:
    if OPTIONS[option].kind is FILE_AND_CHAIN:
        path, chain = file_and_chain(value)
        return ":".join(filter(None, [change(path), chain]))
    return change(value) if isinstance(value, str) else list(map(change, value))


def refuse_unknown(names: Iterable[object], known: Sequence[str], kind: str) -> None:
    """`kind` is "key" or "column"."""
    for name in (name for name in names if name not in known):
        close = get_close_matches(str(name), known, n=1)
        hint = f"did you mean {close[0]!r}? The" if close else "the"
        raise RecsaError(f"unknown {kind} {name!r}; {hint} {kind}s are {', '.join(known)}")


def _existing(key: str, written: str, or_folder: bool = False) -> str:
    path = Path(written).expanduser()
    if not path.exists():
        raise RecsaError(f"config key {key!r}: {path} does not exist (looked from {Path.cwd()})")
    if path.is_dir() and not or_folder:
        raise RecsaError(f"config key {key!r}: {path} is a folder, not a file")
    return f"./{path}" if str(path).lower() in (DOWNLOAD, NO_LIBRARY) else str(path)
