"""Writes the workflow's schemas and the tables of docs/options.md from the table of options.

`make options` runs it. A test fails if its files are out of date.
"""

import json
import re
from itertools import groupby
from pathlib import Path
from typing import Any

import yaml

from recsa.cli.flags import flag_of
from recsa.core.kinds import CONSTRAINT_KINDS, CONSTRAINTS, SWITCH
from recsa.options import OPTIONS, WORKFLOW, Option
from recsa.pipeline.config import DEFAULTS
from recsa.pipeline.families import FAMILY_NAME, SHEET_COLUMNS

ROOT = Path(__file__).parents[1]

_NOTICE = "Made from recsa/options.py by `make options`."
_OWN_COLUMNS = {
    "family": {"description": "the family's name", "type": "string", "pattern": FAMILY_NAME},
    "fasta": {"description": "the file of its sequences", "type": "string"},
    "bind": {"description": "a table of sites, like constraints.tsv", "type": "string"},
}


def _property(name: str) -> dict[str, Any]:
    """An empty value stands for the default."""
    schema = dict(OPTIONS[name].kind.schema)
    if "enum" in schema:
        schema["enum"] = [*schema["enum"], None]
    else:
        types = schema["type"]
        schema["type"] = [*([types] if isinstance(types, str) else types), "null"]
    return {"description": OPTIONS[name].purpose, **schema}


def _schema(description: str, required: list[str], properties: dict[str, Any]) -> str:
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "description": description,
        "type": "object",
        "additionalProperties": False,
        "required": required,
        "properties": properties,
    }
    # By way of JSON's types, so that no value is written as an alias of another.
    plain = json.loads(json.dumps(schema))
    return f"# {_NOTICE}\n" + yaml.safe_dump(
        plain, sort_keys=False, default_flow_style=None, width=100
    )


def _row(name: str, option: Option) -> str:
    values = "\\|".join(option.kind.schema.get("enum", ())) or option.kind.metavar
    flags = [f"{flag_of(name)} {values}".strip()] if option.topic != WORKFLOW else []
    if option.kind is CONSTRAINTS:
        flags = [f"--{kind}" for kind in CONSTRAINT_KINDS]
    default = str(option.default).lower() if option.kind is SWITCH else option.default
    cells = (
        f"`{name}`",
        ", ".join(f"`{flag}`" for flag in flags),
        "" if option.default in (None, "", ()) else f"`{default}`",
        "yes" if option.in_sheet else "",
        (f"with `{option.needs}`: " if option.needs else "") + option.purpose,
    )
    return f"| {' | '.join(cells)} |\n"


def _tables() -> str:
    text = f"<!-- {_NOTICE} -->\n"
    for topic, options in groupby(OPTIONS.items(), lambda item: item[1].topic):
        text += f"\n## {topic[0].upper()}{topic[1:]}\n\n"
        text += "| name | flag | default | in the sheet | meaning |\n|---|---|---|---|---|\n"
        text += "".join(_row(*item) for item in options)
    return text


def generated() -> dict[Path, str]:
    keys = {name: _property(name) | {"default": DEFAULTS[name]} for name in OPTIONS}
    for name in ("families", "prosite"):  # Without them, the example runs.
        del keys[name]["default"]
    columns = {name: _OWN_COLUMNS.get(name) or _property(name) for name in SHEET_COLUMNS}
    page, schemas = ROOT / "docs" / "options.md", ROOT / "workflow" / "schemas"
    return {
        schemas / "config.schema.yaml": _schema("The settings of a recsa run.", [], keys),
        schemas / "families.schema.yaml": _schema(
            "A row of the families sheet.", ["family", "fasta"], columns
        ),
        page: re.sub("<!--.*", lambda _: _tables(), page.read_text(), flags=re.DOTALL),
    }


if __name__ == "__main__":
    for path, content in generated().items():
        path.write_text(content)
