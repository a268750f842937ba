"""Runs recsa and its peers over a folder of families, each on one thread."""

import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from timing import Process, run_process

PEERS = {
    "mafft": ["mafft", "--quiet", "--anysymbol"],
    "l-ins-i": ["mafft", "--quiet", "--anysymbol", "--localpair", "--maxiterate", "1000"],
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
)
WORKFLOW = "recsa-workflow"
NAMES = (*OURS, WORKFLOW, "famsa", *PEERS)


def is_installed(name: str) -> bool:
    if name in PEERS:
        return bool(shutil.which(PEERS[name][0]))
    return name != "famsa" or bool(find_spec("pyfamsa"))


def run_aligner(name: str, inputs: list[Path], prosite: Path | None, folder: Path) -> Process:
    """recsa and FAMSA take all families in one process; the others start one for each."""
    folder.mkdir(parents=True, exist_ok=True)
    if name in OURS:
        options = {
            "recsa-patterns": ["--no-profiles"],
            "recsa-plain": ["--no-learned-scores"],
            "recsa-accurate": ["--strategy", "accurate"],
            "recsa-fast": ["--strategy", "fast"],
            "recsa-2-threads": ["--threads", 2],
        }.get(name, [])
        library = ["--prosite", prosite] if prosite and name != "recsa-free" else []
        command = [sys.executable, "-m", "recsa", "align", *inputs, "--outdir", folder]
        return run_process([*command, *library, *options, "--confidence"])
    if name == WORKFLOW:
        return run_workflow(inputs, prosite, folder)
    if name == "famsa":
        return run_process([sys.executable, __file__, folder, *inputs])
    runs = [run_process([*PEERS[name], path]) for path in inputs]
    for path, run in zip(inputs, runs, strict=True):
        (folder / path.name).write_text(run.output)
    _, walls, cpus, peaks = zip(*runs, strict=True)
    return Process("", sum(walls), sum(cpus), max(peaks))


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


def run_famsa(folder: str, *inputs: str) -> None:
    from pyfamsa import Aligner, Sequence

    for path in map(Path, inputs):
        entries = (x.split("\n", 1) for x in ("\n" + path.read_text()).split("\n>")[1:])
        family = [Sequence(h.split()[0].encode(), "".join(x.split()).encode()) for h, x in entries]
        rows = (b">%s\n%s\n" % (x.id, x.sequence) for x in Aligner(threads=1).align(family))
        Path(folder, path.name).write_bytes(b"".join(rows))


if __name__ == "__main__":
    run_famsa(*sys.argv[1:])
