"""Checks settings against a JSON schema, with messages for people."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from jsonschema import Draft202012Validator

from recsa.errors import RecsaError

Schema = Mapping[str, Any]


def check_keys(keys: Iterable[object], schema: Schema, kind: str) -> None:
    """Refuse a `kind` of key ("key", "column") that the schema does not know."""
    known = list(schema["properties"])
    for key in keys:
        if key not in known:
            close = get_close_matches(str(key), known, n=1)
            hint = f"did you mean {close[0]!r}? The" if close else "the"
            raise RecsaError(f"unknown {kind} {key!r}; {hint} {kind}s are {', '.join(known)}")


def validated(values: Mapping[str, Any], schema: Schema) -> dict[str, Any]:
    """`values` with the schema's defaults filled in."""
    check_keys(values, schema, "key")
    properties = schema["properties"]
    defaults = {key: rule["default"] for key, rule in properties.items() if "default" in rule}
    filled = defaults | dict(values)
    for error in Draft202012Validator(schema).iter_errors(filled):
        if not error.path:
            raise RecsaError(error.message)
        key = error.path[0]
        raise RecsaError(f"{key} cannot be {filled[key]!r}. {properties[key]['description']}")
    return filled
