"""Run reference families through the workflow; report accuracy, violations and time.

The data folder has unaligned FASTA files in in/ and references of the same names in ref/, whose
upper-case residues are the ones that count. MAFFT's default runs too, if it is installed.
"""

import argparse
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from math import comb
from pathlib import Path
from statistics import mean

from recsa import read_prosite

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from oracle import check_files, parse_fasta, parse_table  # noqa: E402

Rows = dict[str, str]


def accuracy(reference: Rows, rows: Rows) -> tuple[float, float]:
    """SP, the share of the reference's residue pairs found, and TC, that of its whole columns."""
    destinations = defaultdict(list)
    for name, expected in reference.items():
        source = [(k, char) for k, char in enumerate(expected) if char.isalpha()]
        target = [k for k, char in enumerate(rows[name]) if char.isalpha()]
        for (column, char), found in zip(source, target, strict=True):
            if char.isupper():
                destinations[column].append(found)
    columns = [found for found in destinations.values() if len(found) > 1]
    together = sum(comb(n, 2) for found in columns for n in Counter(found).values())
    whole = mean(len(set(found)) == 1 for found in columns)
    return together / sum(comb(len(found), 2) for found in columns), whole


def timed(commands: list[list[object]]) -> tuple[list[str], float, float]:
    """Each command's output, and the wall and CPU seconds of all."""

    def cpu() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    outputs, wall_before, cpu_before = [], time.perf_counter(), cpu()
    for command in commands:
        result = subprocess.run([*map(str, command)], capture_output=True, text=True, check=False)
        if result.returncode:
            raise SystemExit(result.stderr)
        outputs.append(result.stdout)
    return outputs, time.perf_counter() - wall_before, cpu() - cpu_before


def read(path: Path) -> Rows:
    return parse_fasta(path.read_text())


def check_guarantee(inputs: list[Path], results: Path, prosite: Path) -> list[Path]:
    """Raise if any constraint is violated; return the families that have one."""
    patterns = {entry.accession: entry.text for entry in read_prosite(prosite).entries}
    constrained = []
    for path in inputs:
        sequences = {name: residues.upper() for name, residues in read(path).items()}
        folder = results / path.stem
        table = parse_table((folder / "constraints.tsv").read_text())
        if check_files(sequences, read(folder / "alignment.fasta"), table, patterns):
            constrained.append(path)
    return constrained


def compare(data: Path, prosite: Path, cores: int, scratch: Path) -> None:
    inputs = sorted((data / "in").glob("*.fasta"))
    scores: dict[str, dict[Path, tuple[float, float]]] = {}
    print("| run | SP | TC | wall s | CPU s |\n|---|---|---|---|---|")

    def report(name: str, rows_of: Callable[[Path], Rows], wall: float, cpu: float) -> None:
        scores[name] = {x: accuracy(read(data / "ref" / x.name), rows_of(x)) for x in inputs}
        sp, tc = map(mean, zip(*scores[name].values(), strict=True))
        print(f"| {name} | {sp:.3f} | {tc:.3f} | {wall:.0f} | {cpu:.0f} |", flush=True)

    align = [sys.executable, "-m", "recsa", "align"]
    # Compile the kernels first, for 16-bit and for 32-bit scores.
    example = ROOT / "config/example/pax.fasta"
    timed([[*align, example, "--pattern", "[ST]-x(2)-[DE]", "--gap-extend", x] for x in (1, 1.01)])

    snakemake = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"]
    config = ["--config", f"families={data / 'in'}", f"prosite={prosite}"]
    _, *times = timed([[*snakemake, "--cores", cores, "--directory", scratch, *config]])
    results, workflow = scratch / "results", f"workflow, {cores} cores"
    report(workflow, lambda x: read(results / x.stem / "alignment.fasta"), *times)

    free = "`recsa align`, no library"
    for name, options in (("`recsa align`", ["--prosite", prosite]), (free, [])):
        _, *times = timed([[*align, *inputs, *options, "--outdir", scratch]])
        report(name, lambda x: read(scratch / x.name), *times)
    if shutil.which("mafft"):
        outputs, *times = timed([["mafft", "--quiet", "--anysymbol", path] for path in inputs])
        report("MAFFT default", lambda x: parse_fasta(outputs[inputs.index(x)]), *times)

    constrained = check_guarantee(inputs, results, prosite)
    print(f"\n{len(constrained)} of {len(inputs)} families have a constraint; none is violated.")
    if constrained:
        gains = [scores[workflow][x][0] - scores[free][x][0] for x in constrained]
        summary = f"mean {mean(gains):+.3f}, worst {min(gains):+.3f}, best {max(gains):+.3f}"
        print(f"Their SP against no library: {summary}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("prosite", type=Path)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--keep", type=Path, help="a new folder for the results")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (args.keep or Path(scratch)).resolve()
        compare(args.data.resolve(), args.prosite.resolve(), args.cores, folder)


if __name__ == "__main__":
    main()
