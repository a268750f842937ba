"""What programs and configs written against a release rely on."""

import inspect
import re
from operator import attrgetter

import pytest
import yaml

import recsa
from conftest import RELEASES, ROOT
from recsa.cli.arguments import build_parser


def promises(kind):
    return [
        pytest.param(name, promised, id=f"{version}-{name}")
        for version, surface in RELEASES.items()
        for name, promised in surface.get(kind, {}).items()
    ]


@pytest.mark.parametrize("version", RELEASES)
def test_the_names_are_there(version):
    assert set(RELEASES[version]["names"].split()) <= set(recsa.__all__)


@pytest.mark.parametrize(("name", "promised"), promises("calls"))
def test_a_call_keeps_its_arguments_and_new_ones_are_optional(name, promised):
    def spelled(parameter):
        text = f"*{parameter.name}" if parameter.kind == parameter.KEYWORD_ONLY else parameter.name
        if parameter.default is parameter.empty:
            return text
        is_plain = isinstance(parameter.default, int | float | str | tuple | None)
        return f"{text}={parameter.default!r}" if is_plain else f"{text}=..."

    now = list(map(spelled, inspect.signature(attrgetter(name)(recsa)).parameters.values()))
    promised = promised.split()
    assert now[: len(promised)] == promised
    assert all("=" in added for added in now[len(promised) :])


@pytest.mark.parametrize(("command", "promised"), promises("commands"))
def test_a_command_keeps_its_flags_and_their_choices(command, promised):
    parser = build_parser()._subparsers._group_actions[0].choices[command]
    choices = {flag: x.choices or () for x in parser._actions for flag in x.option_strings}
    for flag, _, values in (entry.partition("=") for entry in promised.split()):
        assert set(filter(None, values.split("|"))) <= set(choices[flag])


@pytest.mark.parametrize(("name", "promised"), promises("keys"))
def test_the_config_and_the_sheet_keep_their_keys(name, promised):
    schema = yaml.safe_load((ROOT / "workflow" / "schemas" / f"{name}.schema.yaml").read_text())
    assert set(promised.split()) <= set(schema["properties"])
    assert set(schema["required"]) <= set(promised.split())


@pytest.mark.parametrize(("key", "promised"), promises("defaults"))
def test_a_config_key_keeps_its_default(key, promised):
    schema = yaml.safe_load((ROOT / "workflow" / "schemas" / "config.schema.yaml").read_text())
    assert schema["properties"][key]["default"] == promised


def test_the_rules_keep_the_names_by_which_a_module_is_used():
    text = "".join(path.read_text() for path in (ROOT / "workflow").rglob("*") if path.is_file())
    promised = {rule for surface in RELEASES.values() for rule in surface.get("rules", "").split()}
    assert promised <= set(re.findall(r"^rule (\w+):", text, re.MULTILINE))
