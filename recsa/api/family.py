"""`align_family`: from a Python call's arguments to the stages."""

import inspect
import logging
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, fields
from io import StringIO
from os import PathLike
from typing import Any, TypeVar

from recsa.api.pairs import as_motifs
from recsa.api.result import FamilyAlignment
from recsa.core.errors import RecsaError
from recsa.core.kinds import FILE, FILES, NAME_OR_FILE, SIZE
from recsa.core.messages import log, noted
from recsa.core.scoring import Scoring
from recsa.engine.constraints.criteria import DEFAULT_CRITERIA, Pin
from recsa.engine.motifs.motif import Motif
from recsa.family import run_stages
from recsa.options import FAMILY_OPTIONS, OPTIONS, Input, read_values, settings_of
from recsa.prepare.family import prepare_family
from recsa.prepare.recipe import Recipe
from recsa.report.files import Results

Function = TypeVar("Function", bound=Callable[..., Any])

_OLDER_KEYWORDS = {"criteria": DEFAULT_CRITERIA, "tree": None, "seeds": ()}
_FIRST_KEYWORDS = (
    *("library", "criteria", "strategy", "algorithm", "add_to", "tree", "max_memory"),
    *("keep_length", "learned_scores", "adjust_direction", "reference", "sites", "domain", "seeds"),
    "homologs",
)
"""Those of version 0.7.0 keep their order in the signature."""


def _takes(keywords: Iterable[str]) -> Callable[[Function], Function]:
    """Spell a function's ``**options`` out in its signature, for `help` and for editors."""
    defaults = (
        {name: x.default for name, x in OPTIONS.items()} | _OLDER_KEYWORDS | {"library": None}
    )

    def decorate(function: Any) -> Any:
        signature, only = inspect.signature(function), inspect.Parameter.KEYWORD_ONLY
        *parameters, _ = signature.parameters.values()
        names = [x for x in dict.fromkeys(keywords) if x not in signature.parameters]
        parameters += [inspect.Parameter(x, only, default=defaults[x]) for x in names]
        function.__signature__ = signature.replace(parameters=parameters)
        return function

    return decorate


@_takes([*_FIRST_KEYWORDS, *FAMILY_OPTIONS])
def align_family(
    sequences: Input,
    motifs: Iterable[Motif | Pin] = (),
    scoring: Scoring | None = None,
    threads: int = 1,
    **options: Any,
) -> FamilyAlignment:
    """Align a family so that each constraint's occurrences share one block of columns.

    `motifs` bind every sequence, in the order given. Every option of `recsa align` is a keyword of
    the same name.

    >>> family = align_family(["MGKSWC", "MGKTLWC", "GKSWC"], [Motif.from_prosite("G-K-[ST]")])
    >>> family.rows
    ('MGKS-WC', 'MGKTLWC', '-GKS-WC')
    >>> family.sites[0].columns
    (1, 4)
    """
    inspect.signature(align_family).bind(sequences, **options)
    own = list(motifs)
    as_motifs(motif for motif in own if not isinstance(motif, Pin))
    values = _values(options | {"threads": threads}, own, scoring)
    with as_python_warnings() as given:
        recipe = Recipe(settings_of(values)).checked()
        prepared = prepare_family(sequences, recipe)
        outcome = run_stages(prepared, recipe)
        Results("family", outcome, given)
    found, homologs = outcome.annotated, outcome.homologs
    used = {x.name: homologs.of(x) for x in prepared.records} if homologs else {}
    return FamilyAlignment(
        **{x.name: getattr(found, x.name) for x in fields(found)},
        without_domain=tuple(prepared.without_domain),
        homologs={name: tuple(x.name for x in some) for name, some in used.items() if some},
    )


@contextmanager
def as_python_warnings() -> Iterator[list[str]]:
    """Give the warnings inside through `warnings`, as from the caller's caller. They are logged
    too, but that prints nothing unless the program has set up logging.
    """
    given, silence = list[str](), logging.NullHandler()
    log.addHandler(silence)
    try:
        with noted(given):
            yield given
    finally:
        log.removeHandler(silence)
        for message in given:
            warnings.warn(message, stacklevel=4)


def _values(
    options: dict[str, Any], own: list[Motif | Pin], scoring: Scoring | None
) -> dict[str, Any]:
    """The options' values, with the arguments that stand for some of them."""
    criteria, tree, seeds = (options.pop(name, x) for name, x in _OLDER_KEYWORDS.items())
    values = {name: _value(name, x) for name, x in options.items()}
    others = {
        "criteria": {k: x for k, x in asdict(criteria).items() if x != OPTIONS[k].default},
        "tree": {} if tree is None else {"guide_tree": StringIO(tree)},
        "seeds": {"seed": _value("seed", seeds)} if seeds else {},
        "motifs": {"constraints": own} if own else {},
        "scoring": {} if scoring is None else {"matrix": scoring},
    }
    for argument, theirs in others.items():
        for name in theirs.keys() & values.keys():
            if values[name] not in (OPTIONS[name].default, []):
                raise RecsaError(f"give either {argument} or {name}")
        values |= theirs
    return values


def _value(name: str, value: Any) -> Any:
    """Where the command takes a file, Python takes its content too; and memory in bytes."""
    kind = OPTIONS[name].kind
    if kind is FILES and value is not None:
        is_one = isinstance(value, Mapping | str) or not isinstance(value, Iterable)
        return [_path_or_content(item) for item in ([value] if is_one else value)]
    is_bytes = kind is SIZE and not isinstance(value, str)
    if value is not None and (kind in (FILE, NAME_OR_FILE) or is_bytes):
        return _path_or_content(value)
    return read_values({name: value})[name]


def _path_or_content(value: Any) -> Any:
    return os.fspath(value) if isinstance(value, PathLike) else value
