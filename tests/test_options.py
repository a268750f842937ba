"""Each option is declared once, and reaches every door."""

import inspect
import json
import subprocess
import sys

import pytest
import yaml
from jsonschema import Draft202012Validator

import recsa
from conftest import ROOT
from generate_options import generated
from recsa.cli.arguments import build_parser
from recsa.cli.flags import flag_of, values_in
from recsa.core.kinds import CONSTRAINTS, SWITCH
from recsa.options import FAMILY_OPTIONS, OPTIONS, read_values
from recsa.pipeline.jobs import STAGE_KEYS

SCHEMA = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text())


def test_the_schemas_and_the_manual_are_current():
    """If not, run `make options`."""
    assert [path.name for path, text in generated().items() if path.read_text() != text] == []


@pytest.mark.parametrize("name", FAMILY_OPTIONS)
def test_an_option_is_a_flag_a_key_and_a_keyword(name):
    option, flag = OPTIONS[name], flag_of(name)
    if option.kind is CONSTRAINTS:
        words, value = ["--regex", "A+", "--pattern", "C"], "regex: A+; C"
    elif option.kind is SWITCH:
        words, value = [flag], not option.default
    else:
        value = option.kind.schema.get("enum", ["1G" if name == "max_memory" else "1"])[-1]
        words = [flag, value]
    assert values_in(build_parser().parse_args(["align", "f", *words])) == read_values(
        {name: value}
    )
    assert name in SCHEMA["properties"]
    assert name in inspect.signature(recsa.align_family).parameters
    assert option.stage in (*STAGE_KEYS, "library") or name == "threads"


@pytest.mark.parametrize("value", [None, True, -1, 0, 0.5, 3, 1e9, {"a": 1}, [{"regex": "A"}]])
def test_the_table_refuses_the_numbers_and_switches_that_the_schema_does(value):
    for name, rule in SCHEMA["properties"].items():
        if {"number", "integer", "boolean"}.isdisjoint(rule.get("type", ())):
            continue
        try:
            is_taken = bool(read_values({name: value}))
        except recsa.RecsaError:
            is_taken = False
        assert is_taken == Draft202012Validator(rule).is_valid(value), name


def test_a_new_option_is_one_entry(tmp_path):
    source = (ROOT / "recsa/options.py").read_text()
    entry = '    shade: float = _output(0.5, SHARE, "a test\'s own option")\n'
    (tmp_path / "options.py").write_text(source.replace("    trim: ", f"{entry}    trim: "))
    (tmp_path / "f.fa").write_text(">a\nMK\n")
    (tmp_path / "s.tsv").write_text("family\tfasta\tshade\nf\tf.fa\t0,7\ng\tf.fa\n")
    script = """
import inspect, json, sys
import options
sys.modules["recsa.options"] = options
import recsa
from recsa.cli.arguments import build_parser
from recsa.cli.flags import settings_in
from recsa.pipeline.plan import Plan
plan = Plan({"families": "s.tsv", "shade": 0.1})
jobs = [[plan.job(x, plan.batch_of[k]).families[k] for k in "fg"] for x in ("merge", "report")]
print(json.dumps([
    settings_in(build_parser().parse_args(["align", "f", "--shade", "0.2"])).shade,
    inspect.signature(recsa.align_family).parameters["shade"].default,
    [[values.get("shade") for values in job] for job in jobs],
]))"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path)
    assert json.loads(printed) == [0.2, 0.5, [[None, None], [0.7, 0.1]]]
