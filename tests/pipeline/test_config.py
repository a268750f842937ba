import json
from pathlib import Path

import pytest
import yaml

from conftest import ROOT
from recsa import RecsaError
from recsa.pipeline.batches import make_batches
from recsa.pipeline.families import Family
from recsa.pipeline.plan import Plan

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
        return Plan({"families": families, "prosite": "none"} | config)

    return run


def settings(plan, name):
    return json.loads(plan.job("report", plan.batch_of[name]).text())["families"][name]


def test_a_folder_or_one_file(load):
    assert [family.name for family in load().families] == ["a.1", "b"]
    assert settings(load(families="data/a.1.fa"), "a.1")["fasta"] == "data/a.1.fa"


@pytest.mark.parametrize("delimiter", "\t,;")
def test_a_sheet_from_a_spreadsheet_and_whose_settings_apply(load, delimiter, caplog):
    sheet = (
        "\ufeffMy families|||\n\nFamily|FASTA|constraints|Gap extend|Comment\n\n"
        'NA|a.1.fa|"x(1,2)-C; regex: A{2}"|"0,5"|"two\nlines"\n||\n007|data/a.1.fa||NA\n'
    )
    plan = load(sheet.replace("|", delimiter), constraints=[{"regex": "W+"}, "{P}-C"])
    own, shared = settings(plan, "NA"), settings(plan, "007")
    assert (own["constraints"], own["gap_extend"]) == (
        [["pattern", "x(1,2)-C"], ["regex", "A{2}"]],
        0.5,
    )
    assert (shared["constraints"], shared["gap_extend"]) == (
        [["regex", "W+"], ["pattern", "{P}-C"]],
        1,
    )
    assert "ignored the columns comment" in caplog.text


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("x\tgone.fa", "there is no file data/gone.fa"),
        ("x", "line 2: the row has no fasta"),
        ("x\ta.1.fa\tslow", "line 2: unknown strategy 'slow'"),
    ],
)
def test_a_bad_row_is_its_own_familys_problem(load, row, problem):
    plan = load(f"family\tfasta\tstrategy\n{row}\ny\ta.1.fa")
    assert problem in settings(plan, "x")["problem"]
    assert "problem" not in settings(plan, "y")


def test_the_default_config_states_the_schemas_defaults():
    config = yaml.safe_load((ROOT / "config" / "config.yaml").read_text())
    rules = SCHEMAS[0]["properties"]
    assert all(value == rules[key].get("default", value) for key, value in config.items())


def test_a_new_family_changes_no_batch_but_its_own():
    families = [Family(f"f{k}", {}, 400_000 if k % 500 == 0 else 3000) for k in range(1100)]
    before = make_batches(families[:1000], 30)
    assert len(before) < 40
    assert max(map(len, before.values())) <= 256
    for count in range(1001, 1100):
        after = make_batches(families[:count], 30)
        assert sum(after.get(name) != own for name, own in before.items()) <= 1
        before = after


def test_resources_follow_from_the_input_and_grow_on_retry(load):
    for name, count, length in (("small", 10, 100), ("many", 3000, 400), ("long", 14, 20_000)):
        Path(f"data/{name}.fa").write_text(
            "".join(f">s{k}\n{'A' * length}\n" for k in range(count))
        )
    plan = load(strategy="accurate", threads=6)
    small, many, long = (plan.batch_of[name] for name in ("small", "many", "long"))
    plan = plan.requests
    assert plan.parts(small) == 1 < plan.parts(many)
    assert [plan.threads("pairs", x, n) for x, n in ((small, 1), (small, 2), (many, 3))] == [
        1,
        2,
        6,
    ]
    assert plan.megabytes("merge", long, 1, 1) > plan.megabytes("merge", small, 1, 1) + 128
    assert plan.megabytes("merge", long, 1, 2) == 2 * plan.megabytes("merge", long, 1, 1)
    assert (
        plan.minutes("pairs", many, 2)
        > plan.minutes("pairs", many, 1)
        > plan.minutes("pairs", small, 1)
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"gap_opn": 3}, "config: unknown key 'gap_opn'; did you mean 'gap_open'"),
        ({"gap_open": float("nan")}, "config: gap_open must be a number from 0 to 100000, not nan"),
        ({"gap_open": -3}, "config: gap_open must be a number from 0 to 100000, not -3"),
        ({"max_memory": "lots"}, "not an amount of memory"),
        ({"formats": "clustal,msf"}, "unknown format 'msf'"),
        ({"constraints": [{"motif": "A"}]}, "constraints must be a list"),
        ({"constraints": ["A-[GC"]}, "'constraints': pattern 'A-\\[GC', position 6"),
        ({"prosite": "gone.dat"}, "'prosite': gone.dat does not exist"),
        ({"families": "gone"}, "'families': gone does not exist"),
        ({"families": "."}, "no file holds sequences"),
        (
            {"sheet": "family\tfile\n"},
            "line 1: expected a header with the columns family and fasta",
        ),
        ({"sheet": "family\tfasta\tconstraint\n"}, "did you mean 'constraints'"),
        ({"sheet": "family\tfasta\nx\ta.1.fa\tC"}, "line 2: 'C' is in a column without a name"),
        ({"sheet": "family\tfasta\n../x\ta.1.fa"}, "line 2: family cannot be '../x'"),
        ({"sheet": "family\tfasta\n{x}\ta.1.fa"}, "line 2: family cannot be"),
        ({"sheet": "family\tfasta\nindex.html\ta.1.fa"}, "taken by a result file"),
        ({"sheet": "family\tfasta\nx\ta.1.fa\nX\ta.1.fa"}, "line 3: .* 'X' is taken by .* line 2"),
        ({"sheet": "a\tb\tc\n", "sequences": "data/a.1.fa"}, "line 1: expected a family and an id"),
    ],
)
def test_mistakes(load, arguments, message):
    with pytest.raises(RecsaError, match=message):
        load(**arguments)


def test_an_option_that_can_do_nothing_is_named_and_an_old_sheets_column_is_ignored(load, caplog):
    sheet = "family\tfasta\tadd_to\tlength\nx\ta.1.fa\ta.1.fa\t9\ny\ta.1.fa"
    plan = load(sheet, keep_length=True, genetic_code=2)
    plan.prepare()
    assert [settings(plan, name)["keep_length"] for name in "xy"] == [True, False]
    assert caplog.messages == [
        "data/sheet.tsv, line 1: ignored the columns length",
        "genetic_code needs codons, so it is ignored for x, y",
        "keep_length needs add_to, so it is ignored for y",
    ]


def test_an_alignment_that_is_added_to_counts_for_memory_and_reruns(load):
    Path("data/a.1.fa").write_text(">a\nMKW\n")
    Path("old.fa").write_text("".join(f">s{k}\n{'A' * 2000}\n" for k in range(900)))
    plans = [load(families="data/a.1.fa", add_to=old) for old in (None, "old.fa")]
    alone, added = (x.requests.megabytes("merge", x.batch_of["a.1"], 1, 1) for x in plans)
    assert added > alone + 200
    assert plans[1].inputs("scan", plans[1].batch_of["a.1"]) == ["data/a.1.fa", "old.fa"]


def test_alignments_to_merge_need_no_families(tmp_path):
    paths = [tmp_path / name for name in ("x.fa", "y.fa")]
    for path in paths:
        path.touch()
    plan = Plan({"merge": list(map(str, paths))})
    assert (settings(plan, "x")["fasta"], *settings(plan, "x")["merge"]) == tuple(map(str, paths))
