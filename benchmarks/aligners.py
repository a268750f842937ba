"""Runs recsa and its peers over a folder of families, on one thread unless the name says two."""

import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from recsa.engine.language.models import MODELS
from timing import Process, run_process

PEERS = {
    "mafft": ["mafft", "--quiet", "--anysymbol"],
    "l-ins-i": ["mafft", "--quiet", "--anysymbol", "--localpair", "--maxiterate", "1000"],
    "mafft-2-threads": ["mafft", "--quiet", "--anysymbol", "--thread", "2"],
    "clustalo": ["clustalo", "--threads=1", "-i"],
}
OURS = (
    "recsa",
    "recsa-patterns",
    "recsa-free",
    "recsa-plain",
    "recsa-accurate",
    "recsa-fast",
    "recsa-2-threads",
    "recsa-avx2",
    "recsa-earlier",
    *(f"recsa-{model}" for model in MODELS),
)
FAMSAS = ("famsa", "famsa-2-threads", "famsa-medoid", "famsa-medoid-2-threads")
WORKFLOW = "recsa-workflow"
NAMES = (*OURS, WORKFLOW, *FAMSAS, *PEERS)


def is_installed(name: str) -> bool:
    if name in PEERS:
        return bool(shutil.which(PEERS[name][0]))
    return name not in FAMSAS or bool(find_spec("pyfamsa"))


def run_aligner(
    name: str, inputs: list[Path], prosite: Path | None, folder: Path, homologs: Path | None = None
) -> Process:
    """recsa and FAMSA take all families in one process; the others start one for each."""
    folder.mkdir(parents=True, exist_ok=True)
    if name in OURS:
        options = {
            "recsa-patterns": ["--no-profiles"],
            "recsa-plain": ["--no-learned-scores"],
            "recsa-accurate": ["--strategy", "accurate"],
            "recsa-fast": ["--strategy", "fast"],
            "recsa-2-threads": ["--threads", 2],
            **{f"recsa-{model}": ["--language-model", model] for model in MODELS},
        }.get(name, [])
        library = ["--prosite", prosite] if prosite and name != "recsa-free" else []
        library += ["--homologs", homologs] if homologs else []
        python = ["env", *_variables(name), sys.executable, "-P"]
        command = [*python, "-m", "recsa", "align", *inputs, "--outdir", folder]
        return run_process([*command, *library, *options, "--confidence"])
    if name == WORKFLOW:
        return run_workflow(inputs, prosite, folder)
    if name in FAMSAS:
        return run_process([sys.executable, __file__, name, folder, *inputs])
    runs = [run_process([*PEERS[name], path]) for path in inputs]
    for path, run in zip(inputs, runs, strict=True):
        (folder / path.name).write_text(run.output)
    _, walls, cpus, peaks = zip(*runs, strict=True)
    return Process("", sum(walls), sum(cpus), max(peaks))


def _variables(name: str) -> list[str]:
    """`recsa-earlier` is the clone that the variable RECSA_EARLIER names."""
    if name == "recsa-earlier":
        return [f"PYTHONPATH={os.environ['RECSA_EARLIER']}"]
    haswell = "NUMBA_CPU_NAME=haswell", "NUMBA_CPU_FEATURES=+avx2,+fma,+bmi,+bmi2,+popcnt,+lzcnt"
    return list(haswell) if name == "recsa-avx2" else []


def run_workflow(inputs: list[Path], prosite: Path | None, folder: Path) -> Process:
    """On two cores, with all reports."""
    sheet = folder / "families.tsv"
    sheet.write_text("family\tfasta\n" + "".join(f"{x.stem}\t{x.resolve()}\n" for x in inputs))
    options = "--families", sheet, "--prosite", prosite or "none", "--directory", folder
    run = run_process([sys.executable, "-m", "recsa", "run", "--cores", 2, *options])
    for path in inputs:
        results = folder / "results" / path.stem
        shutil.copy(results / "alignment.fasta", folder / path.name)
        shutil.copy(results / "constraints.tsv", folder / f"{path.stem}.constraints.tsv")
    return run


def run_famsa(name: str, folder: str, *inputs: str) -> None:
    from pyfamsa import Aligner, Sequence

    rare = str.maketrans("UOJ", "XXX")  # FAMSA refuses these letters.
    heuristic = "medoid" if "medoid" in name else None
    aligner = Aligner(threads=2 if name.endswith("2-threads") else 1, tree_heuristic=heuristic)
    for path in map(Path, inputs):
        entries = (x.split("\n", 1) for x in ("\n" + path.read_text()).split("\n>")[1:])
        texts = ((h.split()[0], "".join(x.split()).translate(rare)) for h, x in entries)
        family = [Sequence(name.encode(), text.encode()) for name, text in texts]
        rows = (b">%s\n%s\n" % (x.id, x.sequence) for x in aligner.align(family))
        Path(folder, path.name).write_bytes(b"".join(rows))


if __name__ == "__main__":
    run_famsa(*sys.argv[1:])
