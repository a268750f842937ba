"""Time the workflow beside `recsa align` on many small families, and a dry run of 10,000.

The families are random samples of 12 sequences from the FASTA files in a folder.
"""

import argparse
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from references import read
from timing import print_table, run_process

RECSA = sys.executable, "-m", "recsa"


def write_families(sources: Path, count: int, folder: Path) -> list[Path]:
    rng, pools = random.Random(count), [[*read(x).items()] for x in sorted(sources.glob("*.fasta"))]
    folder.mkdir(parents=True)
    for number in range(count):
        members = rng.sample(pools[number % len(pools)], 12)
        (folder / f"f{number}.fasta").write_text("".join(f">{x}\n{y}\n" for x, y in members))
    return sorted(folder.iterdir())


def compare(args: argparse.Namespace, scratch: Path) -> Iterator[tuple[object, ...]]:
    for count in (*args.counts, args.dry_run):
        folder, is_dry = scratch / str(count), count == args.dry_run
        inputs = write_families(args.sources, count, folder / "in")
        align = [*RECSA, "align", "--prosite", args.prosite, "--outdir", folder / "out"]
        if not is_dry:
            run_process([*align, *inputs[:30]])  # Compiles the kernels.
            for more in ([], ["--report"]):
                run = run_process([*align, *inputs, *more, "--threads", args.cores])
                name = " ".join(["recsa align", *more])
                yield f"{count:,}", name, f"{run.wall:.0f}", f"{run.cpu:.0f}", run.megabytes
        workflow = [*RECSA, "run", "--families", folder / "in", "--prosite", args.prosite]
        run = run_process(
            [*workflow, "--directory", folder, "--cores", args.cores, *["--", "-n"] * is_dry]
        )
        name = "workflow, dry run" if is_dry else "workflow"
        yield f"{count:,}", name, f"{run.wall:.0f}", f"{run.cpu:.0f}", run.megabytes
        for path in () if is_dry else inputs:
            ours = folder / "results" / path.stem / "alignment.fasta"
            if ours.read_bytes() != (folder / "out" / path.name).read_bytes():
                raise SystemExit(f"{path.stem}: the workflow and the command differ")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path)
    parser.add_argument("prosite", type=Path)
    parser.add_argument("--counts", type=int, nargs="*", default=[300, 1000])
    parser.add_argument("--dry-run", type=int, default=10_000)
    parser.add_argument("--cores", type=int, default=2)
    with tempfile.TemporaryDirectory() as scratch:
        header = "families", "run", "wall s", "CPU s", "peak MB"
        print_table(header, compare(parser.parse_args(), Path(scratch)))


if __name__ == "__main__":
    main()
