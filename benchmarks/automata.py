"""Redo figure 7 of Kucherov, Pinhas and Ziv-Ukelson (2011), and time dense automata.

For each number of states t, 100 random automata get a random density. The efficiency of a
Steiner tree or a straight-line program of size N is 1 - N / (number of transitions).
"""

import argparse
import random
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from statistics import mean

from matplotlib.figure import Figure

from recsa import Motif, Scoring, align_pair, count_operations
from recsa.engine.maxima.four_russians import four_russians
from recsa.engine.maxima.program import EMPTY, Subsets
from recsa.engine.maxima.steiner import steiner_tree
from recsa.engine.maxima.tables import cached_program
from timing import Runs, fastest_times, print_table

SIZES = (20, 40, 100, 160)
BANDS = ((0, 0.25), (0.25, 0.5), (0.5, 0.75), (0.75, 1))

Point = tuple[float, float, float]
"""An automaton's density, and the efficiency of the Steiner tree and of the program."""


def random_predecessors(rng: random.Random, size: int) -> Subsets:
    """An automaton for one letter in which every state can be reached."""
    while True:
        density = rng.random()
        subsets = [sum((rng.random() < density) << p for p in range(size)) for _ in range(size)]
        reached, before = 1, 0
        while reached != before:
            before = reached
            reached |= sum(1 << q for q, sources in enumerate(subsets) if sources & reached)
        if reached.bit_count() == size:
            return tuple(subsets)


def measure(subsets: Subsets) -> Point:
    """Sizes count as in the paper: a tree's edges, and a program's lines of both kinds."""
    tree, program = steiner_tree(subsets), four_russians(subsets)
    parents = {left for left, _ in tree.lines} | set(tree.outputs)
    edges = len(tree.lines) + sum(EMPTY < node < tree.inputs for node in parents)
    used = {register for line in program.lines for register in line} | set(program.outputs)
    lines = len(program.lines) + sum(EMPTY < register < program.inputs for register in used)
    transitions = sum(subset.bit_count() for subset in subsets)
    return transitions / len(subsets) ** 2, 1 - edges / transitions, 1 - lines / transitions


def plot(points: dict[int, list[Point]], path: Path) -> None:
    figure = Figure(figsize=(9, 2.8), layout="constrained")
    panels = figure.subplots(1, len(points), sharey=True)
    for panel, (size, own) in zip(panels, points.items(), strict=True):
        density, tree, program = zip(*own, strict=True)
        panel.scatter(
            density, tree, s=9, c="#2a6fbb", marker="D", linewidths=0, label="Steiner tree"
        )
        panel.scatter(
            density, program, s=9, c="black", marker="s", linewidths=0, label="Four Russians SLP"
        )
        panel.set(title=f"t = {size}", xlabel="density", xlim=(0, 1))
        panel.grid(alpha=0.25)
    panels[0].set(ylabel="1 - N / transitions")
    panels[-1].legend(loc="lower right", fontsize=8)
    figure.savefig(path, dpi=110)


def band_means(points: list[Point]) -> Iterator[str]:
    for low, high in BANDS:
        inside = [point[1:] for point in points if low < point[0] <= high]
        yield " / ".join(f"{mean(values):.2f}" for values in zip(*inside, strict=True))


def dense_times(rng: random.Random, length: int) -> Iterator[tuple[object, ...]]:
    a, b = ("".join(rng.choices("ACGT", k=length)) for _ in "ab")
    for size, density in ((100, 0.5), (100, 0.8), (160, 0.5)):
        every = product(range(size), "ACGT", range(size))
        motifs = [Motif.from_nfa([x for x in every if rng.random() < density], 0, [size - 1])]

        def align(algorithm: str, motifs: list[Motif] = motifs) -> None:
            cached_program.cache_clear()
            align_pair(a, b, motifs, Scoring.simple(), algorithm=algorithm)

        runs: Runs = {name: partial(align, name) for name in ("chung", "slp")}
        slow, fast = fastest_times(runs, 2).values()
        more, fewer = (count_operations(a, b, motifs, name) for name in runs)
        yield size, density, f"{fast:.1f}", f"{slow / fast:.1f}x", f"{more / fewer:.1f}x"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plot", type=Path, help="the image to write")
    parser.add_argument("--length", type=int, default=30, help="of the two timed sequences")
    args = parser.parse_args()
    rng = random.Random(2011)
    points = {t: [measure(random_predecessors(rng, t)) for _ in range(100)] for t in SIZES}
    plot(points, args.plot)
    header = "t: Steiner / SLP", *(f"density {low} to {high}" for low, high in BANDS)
    print_table(header, ((size, *band_means(own)) for size, own in points.items()))
    header = "t", "density", "slp seconds", "speed against chung", "fewer max operations"
    print_table(header, dense_times(rng, args.length))


if __name__ == "__main__":
    main()
