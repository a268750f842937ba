"""Checks settings against a JSON schema, with messages for people."""

import math
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

import yaml
from jsonschema import Draft202012Validator

from recsa.errors import RecsaError
from recsa.pipeline.bundle import BUNDLE


class Schema:
    def __init__(self, definition: Mapping[str, Any]) -> None:
        self.properties: Mapping[str, Mapping[str, Any]] = definition["properties"]
        self._validator = Draft202012Validator(definition)

    @staticmethod
    def named(name: str) -> "Schema":
        """One of the workflow's own."""
        path = BUNDLE / "workflow" / "schemas" / f"{name}.schema.yaml"
        return Schema(yaml.safe_load(path.read_text("utf-8")))

    def nearest(self, key: object) -> str | None:
        """The known key that `key` may be a misspelling of."""
        return next(iter(get_close_matches(str(key), self.properties, n=1)), None)

    def check_keys(self, keys: Iterable[object], kind: str) -> None:
        """Refuse a `kind` of key ("key", "column") that the schema does not know."""
        for key in keys:
            if key not in self.properties:
                hint = f"did you mean {close!r}? The" if (close := self.nearest(key)) else "the"
                known = ", ".join(self.properties)
                raise RecsaError(f"unknown {kind} {key!r}; {hint} {kind}s are {known}")

    def validated(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """`values` with the schema's defaults filled in."""
        self.check_keys(values, "key")
        defaults = {key: x["default"] for key, x in self.properties.items() if "default" in x}
        filled = defaults | {key: self._typed(key, value) for key, value in values.items()}
        error = next(self._validator.iter_errors(filled), None)
        if error and not error.path:
            raise RecsaError(error.message)
        # NaN passes every bound of a schema.
        undefined = (key for key, x in filled.items() if isinstance(x, float) and math.isnan(x))
        if key := error.path[0] if error else next(undefined, None):
            advice = self.properties[key]["description"]
            raise RecsaError(f"{key} cannot be {filled[key]!r}. {advice}")
        return filled

    def _typed(self, key: str, value: Any) -> Any:
        """`--config` leaves true and false as text, and makes a number of a name like 101."""
        if self.properties[key].get("type") == "boolean" and isinstance(value, str):
            return {"true": True, "false": False}.get(value.lower(), value)
        return str(value) if key in ("query", "reference") and isinstance(value, int) else value
