import re
import subprocess
import sys

import recsa
from conftest import EXAMPLE, ROOT

ROOMS = [
    *(
        "errors",
        "choices",
        "sequences",
        "rows",
        "distinct",
        "strands",
        "naming",
        "known",
        "seeds",
        "textfiles",
        "matrices",
        "drafts",
        "progress",
        "processes",
        "parallel",
        "memory",
        "sizes",
        "scoring",
        "caches",
        "compiled",
        "profiles",
        "motifs",
    ),
    *(
        "cutting",
        "maxima",
        "runlength",
        "pairwise",
        "trees",
        "posteriors",
        "merging",
        "homologs",
        "constraints",
        "alignment",
        "family",
        "formats",
        "api",
        "report",
        "pipeline",
        "cli",
        "__init__",
        "__main__",
        "launch",
    ),
]


def test_a_room_imports_only_rooms_above_it():
    for path in (ROOT / "recsa").rglob("*.py"):
        room = path.relative_to(ROOT / "recsa").parts[0].removesuffix(".py")
        imported = set(re.findall(r"from recsa\.(\w+)", path.read_text()))
        assert imported <= set(ROOMS[: ROOMS.index(room) + 1]), path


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
