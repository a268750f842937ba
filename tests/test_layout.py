import ast
import subprocess
import sys
from graphlib import TopologicalSorter

import recsa
from conftest import EXAMPLE, ROOT

DOORS = ["api", "cli", "pipeline"]
LAYERS = ["core", "runtime", "options", "runlength", "engine", "io", "prepare", "family", "report"]
ENGINE = [
    *("sizes", "profiles", "motifs", "maxima", "pairwise", "trees", "posteriors", "merging"),
    *("language", "homologs", "constraints", "verdicts", "alignment"),
]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "recsa").rglob("*.py")
    if "bundle" not in path.parent.parts
}


def imported_by(path):
    """Those inside functions, and those for type checking, count too."""
    found = set()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, path
            found |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    return found & FILES.keys() - {"recsa"}


IMPORTS = {name: imported_by(path) for name, path in FILES.items()}


def uses(prefix):
    """Each two parts below the `prefix`, of which the first imports the second."""
    pairs = ((a, b) for a, some in IMPORTS.items() for b in some)
    inside = (pair for pair in pairs if all(name.startswith(prefix) for name in pair))
    parts = {tuple(x.removeprefix(prefix).partition(".")[0] for x in pair) for pair in inside}
    return {(a, b) for a, b in parts if a != b}


def test_a_part_uses_only_those_before_it_and_no_door_uses_another():
    assert {name.split(".")[1] for name in FILES if "." in name} == {*LAYERS, *DOORS, "__main__"}
    for user, used in uses("recsa.") - {("__main__", "cli")}:
        assert used in (LAYERS if user in DOORS else LAYERS[: LAYERS.index(user)]), user


def test_a_part_of_the_engine_uses_only_those_before_it():
    for user, used in uses("recsa.engine."):
        assert used in ENGINE[: ENGINE.index(user)], user


def test_no_modules_import_each_other_in_a_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(FILES)


def test_only_the_workflows_half_imports_snakemake():
    users = {name for name, path in FILES.items() if "from snakemake" in path.read_text()}
    assert users == {"recsa.pipeline.plan"}


def test_every_public_name_loads():
    assert [getattr(recsa, name).__name__ for name in recsa.__all__] == recsa.__all__


def test_snakemakes_process_and_the_help_need_no_scientific_packages():
    script = "import sys, recsa.pipeline.plan, recsa.cli.main; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"Bio", "numba", "numpy"}.intersection(loaded)


def test_a_command_that_needs_no_table_does_not_load_pandas(tmp_path):
    arguments = ["align", str(EXAMPLE / "pax.fasta"), "--prosite", str(EXAMPLE / "patterns.dat")]
    arguments += ["--outdir", ".", "--report"]
    script = f"import sys, recsa.cli.main as m; m.main({arguments}); print(*sys.modules)"
    loaded = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, text=True
    ).split()
    assert ("numba" in loaded, "pandas" in loaded) == (True, False)
