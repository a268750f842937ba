"""What programs and configs written against the first release rely on."""

import inspect
from operator import attrgetter

import pytest
import yaml

import recsa
from conftest import FIRST_RELEASE, ROOT
from recsa.cli.arguments import build_parser


def test_the_names_are_there():
    assert set(FIRST_RELEASE["names"].split()) <= set(recsa.__all__)


@pytest.mark.parametrize(("name", "promised"), FIRST_RELEASE["calls"].items())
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


@pytest.mark.parametrize(("command", "promised"), FIRST_RELEASE["commands"].items())
def test_a_command_keeps_its_flags_and_their_choices(command, promised):
    parser = build_parser()._subparsers._group_actions[0].choices[command]
    choices = {flag: x.choices or () for x in parser._actions for flag in x.option_strings}
    for flag, _, values in (entry.partition("=") for entry in promised.split()):
        assert set(filter(None, values.split("|"))) <= set(choices[flag])


@pytest.mark.parametrize(("name", "promised"), FIRST_RELEASE["keys"].items())
def test_the_config_and_the_sheet_keep_their_keys(name, promised):
    schema = yaml.safe_load((ROOT / "workflow" / "schemas" / f"{name}.schema.yaml").read_text())
    assert set(promised.split()) <= set(schema["properties"])
    assert set(schema["required"]) <= set(promised.split())
