"""Everyday families: planted relatives, simulated histories, fragments and strangers.

The simulations need INDELible (Debian's `indelible`).
"""

import argparse
import random
import subprocess
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from aligners import NAMES, PEERS, is_installed, run_aligner
from recsa import align_family
from references import Rows, accuracy, columns, read, write
from relatives import KINDS, is_under, relative_of
from timing import print_table, run_process

DEPTHS = {"close": 0.12, "middle": 0.4, "far": 1.0}
"""Substitutions a site between the root and a leaf."""

Table = Iterator[tuple[object, ...]]


def run_all(args: argparse.Namespace, families: dict[str, Rows], folder: Path) -> Iterator[tuple]:
    """Each aligner's name, alignments and CPU seconds."""
    inputs = [write(folder / "in" / f"{name}.fasta", rows) for name, rows in families.items()]
    for aligner in filter(is_installed, args.aligners):
        run = run_aligner(aligner, inputs, args.prosite, folder / aligner, args.homologs)
        yield aligner, {x.stem: read(folder / aligner / x.name) for x in inputs}, run.cpu


def planted(args: argparse.Namespace, folder: Path) -> Table:
    """The share of each kind of relative that has all its residues under its parent's."""
    rng, families, truth = random.Random(args.seed), {}, []
    for path in sorted((args.data / "in").iterdir())[:: args.every]:
        family = families[path.stem] = read(path)
        parents = [name for name, x in family.items() if len(x) >= 60 and "X" not in x]
        for number, kind in enumerate(KINDS * args.each if parents else ()):
            parent, name = rng.choice(parents), f"{kind}{number}"
            family[name], origins = relative_of(rng, family[parent], kind, args.different)
            truth.append((path.stem, kind, name, parent, origins))
    for aligner, aligned, _ in run_all(args, families, folder):
        placed = defaultdict(list)
        for family, kind, name, parent, origins in truth:
            placed[kind].append(is_under(aligned[family][name], aligned[family][parent], origins))
        yield aligner, *(f"{mean(placed[kind]):.2f}" for kind in KINDS)


def evolve(rng: random.Random, size: int, depth: float, length: int) -> Rows:
    """A true alignment: LG substitutions at gamma rates, and indels of power-law lengths."""

    def clade(first: int, stop: int, left: float) -> str:
        if stop - first == 1:
            return f"s{first}:{left * rng.uniform(0.6, 1.4):.6f}"
        branch = left * rng.uniform(0.05, 0.4)
        return f"{split(first, stop, left - branch)}:{branch * rng.uniform(0.6, 1.4):.6f}"

    def split(first: int, stop: int, left: float) -> str:
        middle = rng.randrange(first + 1, stop)
        return f"({clade(first, middle, left)},{clade(middle, stop, left)})"

    blocks = {
        "TYPE": "AMINOACID 1",
        "SETTINGS": f"[output] FASTA [randomseed] {rng.randrange(10**6)}",
        "MODEL": "lg [submodel] LG [rates] 0 1.0 8 [indelmodel] POW 1.7 50 [indelrate] 0.025",
        "TREE": f"history {split(0, size, depth)};",
        "PARTITIONS": f"protein [history lg {length}]",
        "EVOLVE": "protein 1 out",
    }
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "control.txt").write_text("".join(f"[{k}] {x}\n" for k, x in blocks.items()))
        subprocess.run(["indelible"], cwd=scratch, check=True, capture_output=True, input=b"")
        rows = read(Path(scratch, "out_TRUE.fas"))
    return {name.strip(): row.strip() for name, row in rows.items()}


def ungapped(rows: Rows) -> Rows:
    return {name: row.replace("-", "") for name, row in rows.items()}


def width(rows: Rows) -> int:
    return sum(set(column) != {"-"} for column in zip(*rows.values(), strict=True))


def simulated(args: argparse.Namespace, folder: Path) -> Table:
    rng = random.Random(args.seed)
    for level, depth in DEPTHS.items():
        shapes = [(rng.randint(12, 60), depth, rng.randint(150, 500)) for _ in range(20)]
        truth = {f"{level}{k}": evolve(rng, *shape) for k, shape in enumerate(shapes)}
        families = {name: ungapped(rows) for name, rows in truth.items()}
        for aligner, aligned, _ in run_all(args, families, folder / level):
            sp, tc = map(mean, zip(*(accuracy(truth[x], aligned[x]) for x in truth), strict=True))
            widths = mean(width(aligned[name]) / width(truth[name]) for name in truth)
            yield level, aligner, f"{sp:.3f}", f"{tc:.3f}", f"{widths:.3f}"


def fragments(args: argparse.Namespace, folder: Path) -> Table:
    """A far family of 2,000, of which nine in ten are cut to between 15% and 50%."""
    rng = random.Random(args.seed)
    truth = evolve(rng, 2000, DEPTHS["far"], 300)
    cut = set(rng.sample(list(truth), 1800))
    for name in sorted(cut):
        row, own = truth[name], columns(truth[name])
        size = int(len(own) * rng.uniform(0.15, 0.5))
        start = rng.randint(0, len(own) - size)
        first, stop = own[start], own[start + size - 1] + 1
        truth[name] = "-" * first + row[first:stop] + "-" * (len(row) - stop)
    family = ungapped(truth)
    for aligner, aligned, cpu in run_all(args, {"family": family}, folder):
        yield aligner, *(f"{x:.3f}" for x in accuracy(truth, aligned["family"])), f"{cpu:.0f}"
    if is_installed("mafft"):
        whole = write(folder / "whole.fasta", {k: x for k, x in family.items() if k not in cut})
        rest = write(folder / "rest.fasta", {k: x for k, x in family.items() if k in cut})
        first = run_process([*PEERS["mafft"], "--auto", whole])
        whole.write_text(first.output)
        second = run_process([*PEERS["mafft"], "--addfragments", rest, whole])
        whole.write_text(second.output)
        scores = (f"{x:.3f}" for x in accuracy(truth, read(whole)))
        yield "mafft --addfragments", *scores, f"{first.cpu + second.cpu:.0f}"


def strangers(args: argparse.Namespace, _: Path) -> Table:
    """Each family gets one protein from another, which now and then is a homolog after all."""
    rng = random.Random(args.seed)
    families = [read(path) for path in sorted((args.data / "in").iterdir())[:: args.every]]
    named = []
    for family in families:
        donor = rng.choice([other for other in families if other is not family])
        with warnings.catch_warnings(action="ignore"):  # They name what is counted here.
            members = family | {"stranger": rng.choice([*donor.values()])}
            aligned = align_family(members, language_model=args.language_model)
        named.append(aligned.unrelated)
    alarms = [len(set(names) - {"stranger"}) for names in named]
    yield "strangers named", sum("stranger" in names for names in named), len(families)
    yield "true members named", sum(alarms), sum(map(len, families))
    yield "families with a false alarm", sum(map(bool, alarms)), len(families)


MEASURES = {
    "planted": (planted, ("aligner", *KINDS)),
    "simulated": (simulated, ("level", "aligner", "SP", "TC", "width over the true one")),
    "fragments": (fragments, ("aligner", "SP", "TC", "CPU s")),
    "strangers": (strangers, ("", "count", "of")),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=MEASURES)
    parser.add_argument("data", type=Path, nargs="?", help="a set, for planted and strangers")
    parser.add_argument("--aligners", nargs="+", choices=NAMES, default=["recsa", "mafft"])
    parser.add_argument("--prosite", type=Path, help="a library for recsa")
    parser.add_argument("--homologs", type=Path, help="a database for recsa")
    parser.add_argument("--every", type=int, default=1, help="take only every so many families")
    parser.add_argument("--language-model", help="for strangers; the others take --aligners")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--each", type=int, default=1, help="relatives of each kind in a family")
    parser.add_argument("--different", type=float, default=0, help="their share of changes")
    args = parser.parse_args()
    if args.measure in ("planted", "strangers") and not args.data:
        parser.error(f"{args.measure} needs a set of families")
    measure, header = MEASURES[args.measure]
    with tempfile.TemporaryDirectory() as scratch:
        print_table(header, measure(args, Path(scratch)))


if __name__ == "__main__":
    main()
