"""From a Python call's keywords to the settings."""

import inspect
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from difflib import get_close_matches
from io import StringIO
from typing import Any, TypeVar

from recsa.api.pairs import as_motifs
from recsa.core.errors import RecsaError
from recsa.core.kinds import CONSTRAINTS, FILE, FILES, NAME_OR_FILE, SIZE, SWITCH
from recsa.core.scoring import Scoring
from recsa.core.textfiles import is_path
from recsa.engine.constraints.criteria import DEFAULT_CRITERIA, Pin
from recsa.engine.motifs.motif import Motif
from recsa.io.sequences.objects import is_single
from recsa.options import OPTIONS, Settings, is_set, read_values, settings_of

Function = TypeVar("Function", bound=Callable[..., Any])

_OTHER_KEYWORDS = {"criteria": DEFAULT_CRITERIA, "tree": None, "seeds": (), "scoring": None}
"""Those that stand for options of other names, with their defaults."""


def takes_options(names: Iterable[str]) -> Callable[[Function], Function]:
    """Spell a function's ``**options`` out in its signature, for `help` and for notebooks."""
    defaults = {name: option.default for name, option in OPTIONS.items()}
    defaults |= _OTHER_KEYWORDS | {"library": None}

    def decorate(function: Any) -> Any:
        signature, keyword = inspect.signature(function), inspect.Parameter.KEYWORD_ONLY
        *parameters, _ = signature.parameters.values()
        further = [name for name in dict.fromkeys(names) if name not in signature.parameters]
        parameters += [inspect.Parameter(name, keyword, default=defaults[name]) for name in further]
        function.__signature__ = signature.replace(parameters=parameters)
        return function

    return decorate


def check_keywords(function: Callable[..., Any], keywords: Iterable[str]) -> None:
    known = inspect.signature(function).parameters
    for name in (name for name in keywords if name not in known):
        hint = "".join(f"; did you mean {x!r}?" for x in get_close_matches(name, known, n=1))
        raise TypeError(f"{function.__name__}() got an unexpected keyword argument {name!r}{hint}")


def settings_for(keywords: dict[str, Any], motifs: Iterable[Motif | Pin] = ()) -> Settings:
    criteria, tree, seeds, scoring = (keywords.pop(*item) for item in _OTHER_KEYWORDS.items())
    values, own = {name: _value(name, x) for name, x in keywords.items()}, list(motifs)
    as_motifs(motif for motif in own if not isinstance(motif, Pin))
    if not isinstance(scoring, Scoring | None):
        raise TypeError(f"scoring must be a Scoring, not {type(scoring).__name__}")
    stand_for = {
        "criteria": {name: x for name, x in asdict(criteria).items() if is_set(name, x)},
        "tree": {} if tree is None else {"guide_tree": StringIO(tree)},
        "seeds": {"seed": _value("seed", seeds)} if seeds else {},
        "motifs": {"constraints": own} if own else {},
        "scoring": {} if scoring is None else {"matrix": scoring},
    }
    for keyword, its_values in stand_for.items():
        for name in its_values:
            if is_set(name, values.get(name)):
                raise RecsaError(f"give either {keyword} or {name}")
        values |= its_values
    for name in ("match", "mismatch", "gap_open", "gap_extend"):
        if isinstance(values.get("matrix"), Scoring) and is_set(name, values.get(name)):
            raise RecsaError(f"a Scoring has its own {name}; give only one of the two")
    return settings_of(values)


def _value(name: str, value: Any) -> Any:
    """In place of most files, Python takes an object too; and it takes memory in bytes."""
    kind = OPTIONS[name].kind
    if value is None:
        return OPTIONS[name].default
    if name == "guide_tree" and not is_path(value):  # One of Bio.Phylo's.
        return StringIO(value.format("newick"))
    if kind is FILES:
        return several(value)
    if kind in (FILE, NAME_OR_FILE) or (kind is SIZE and not isinstance(value, str)):
        return _path_or_content(value)
    if kind is CONSTRAINTS and not isinstance(value, str):
        return [x if isinstance(x, Motif | Pin) else kind.read([x])[0] for x in value]
    if kind is SWITCH and not isinstance(value, str):
        return bool(value)
    return read_values({name: value})[name]


def several(value: Any) -> list[Any]:
    """One file or alignment, or several, as a list."""
    value = _path_or_content(value)
    return [value] if is_single(value) else list(map(_path_or_content, value))


def _path_or_content(value: Any) -> Any:
    if isinstance(value, Iterator):  # It could be read only once.
        return list(value)
    return os.fspath(value) if is_path(value) else value
