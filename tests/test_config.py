from pathlib import Path

import pytest
import yaml

from conftest import ROOT
from recsa import RecsaError
from recsa.formats.config import load_settings

SCHEMAS = [
    yaml.safe_load((ROOT / "workflow" / "schemas" / f"{name}.schema.yaml").read_text())
    for name in ("config", "families")
]


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()
    for name in ("a.1.fa", "b.fasta.gz", "notes.txt", ".hidden.fa"):
        Path("data", name).touch()

    def run(sheet=None, **config):
        Path("data/sheet.tsv").write_text(sheet or "")
        families = "data" if sheet is None else "data/sheet.tsv"
        return load_settings({"families": families, "prosite": "none"} | config, *SCHEMAS)

    return run


def test_a_folder_or_one_file(load):
    assert list(load().families) == ["a.1", "b"]
    assert load(families="data/a.1.fa").families["a.1"].fasta == Path("data/a.1.fa")


@pytest.mark.parametrize("delimiter", "\t,;")
def test_a_sheet_and_whose_constraints_apply(load, delimiter):
    sheet = (
        '\ufeffFamily|FASTA|constraints\n\nNA|a.1.fa|"x(1,2)-C; regex: A{2}"\n||\n007|data/a.1.fa\n'
    )
    settings = load(sheet.replace("|", delimiter), constraints=[{"regex": "W+"}, "{P}-C"])
    assert settings.constraint_flags("NA") == ["--pattern=x(1,2)-C", "--regex=A{2}"]
    assert settings.constraint_flags("007") == ["--regex=W+", "--pattern={P}-C"]


def test_the_default_config_states_the_schemas_defaults():
    config = yaml.safe_load((ROOT / "config" / "config.yaml").read_text())
    rules = SCHEMAS[0]["properties"]
    assert all(value == rules[key].get("default", value) for key, value in config.items())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"gap_opn": 3}, "config: unknown key 'gap_opn'; did you mean 'gap_open'"),
        ({"gap_open": -3}, "config: gap_open cannot be -3"),
        ({"constraints": [{"motif": "A"}]}, "constraints cannot be"),
        ({"constraints": ["A-[GC"]}, "'constraints': pattern 'A-\\[GC', position 6"),
        ({"prosite": "gone.dat"}, "'prosite': gone.dat does not exist"),
        ({"families": "gone"}, "'families': gone does not exist"),
        ({"families": "."}, "no file ends in"),
        ({"sheet": "family\tfasta\nx\tgone.fa"}, "line 2: x: there is no file data/gone.fa"),
        ({"sheet": "family\tfile\n"}, "line 1: unknown column 'file'"),
        ({"sheet": "family\tfasta\nx"}, "line 2: 'fasta' is a required"),
        ({"sheet": "family\tfasta\nx\ta.1.fa\tC"}, "line 2: 'C' is in a column without a name"),
        ({"sheet": "family\tfasta\n../x\ta.1.fa"}, "line 2: family cannot be '../x'"),
        ({"sheet": "family\tfasta\nindex.html\ta.1.fa"}, "taken by a result file"),
        ({"sheet": "family\tfasta\nx\ta.1.fa\nX\ta.1.fa"}, "line 3: .* 'X' is taken"),
    ],
)
def test_mistakes(load, arguments, message):
    with pytest.raises(RecsaError, match=message):
        load(**arguments)
