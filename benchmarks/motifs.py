"""What constraints do to alignments, from the folder that families.py kept.

It needs the aligners recsa, recsa-patterns and recsa-free there, and counts split sites for any
others too. A site is counted without recsa's picking: it is the hits of one specific pattern, two
or more, whose named residues the reference has in the same columns.
"""

import argparse
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import mean

from recsa import read_prosite
from recsa.core.sequences import ALPHABET, as_records
from recsa.engine.constraints.criteria import DEFAULT_CRITERIA
from recsa.engine.constraints.specificity import chance
from recsa.engine.motifs.elements import read_occurrence
from recsa.engine.motifs.library import Library
from recsa.engine.motifs.scan import scan
from references import Rows, accuracy, check_guarantee, columns, read, read_table
from timing import print_table

Site = dict[str, list[int]]
"""Each carrier's residues that the pattern names."""


def reference_sites(reference: Rows, library: Library) -> Iterator[tuple[bool, Site]]:
    """Each with whether its pattern has a fixed length."""
    sequences = {name: re.sub("[-.]", "", row).upper() for name, row in reference.items()}
    length, sites = mean(map(len, sequences.values())), defaultdict(dict)
    for hit in scan(as_records(sequences), replace(library, profiles=())):
        pattern = hit.entry.pattern
        if chance(pattern, length) < DEFAULT_CRITERIA.max_chance:
            edges, _ = read_occurrence(pattern, sequences[hit.sequence], (hit.start, hit.end))
            elements = zip(pattern.elements, edges, edges[1:], strict=False)
            named = [
                k
                for x, i, j in elements
                if x.is_fixed and x.letters != ALPHABET
                for k in range(i, j)
            ]
            sites[hit.entry, placed(reference[hit.sequence], named)][hit.sequence] = named
    for (entry, _), site in sites.items():
        if len(site) > 1:
            yield all(element.is_fixed for element in entry.pattern.elements), site


def placed(row: str, residues: list[int]) -> tuple[int, ...]:
    return tuple(map(columns(row).__getitem__, residues))


def splits(
    inputs: list[Path], data: Path, kept: Path, library: Library
) -> Iterator[tuple[str, ...]]:
    sites = {x: list(reference_sites(read(data / "ref" / x.name), library)) for x in inputs}
    for folder in sorted(x for x in kept.iterdir() if x.name != "warm-up"):
        split, total = Counter(), Counter()
        for path, own in sites.items():
            rows = read(folder / path.name)
            for is_fixed, site in own:
                split[is_fixed] += len({placed(rows[name], x) for name, x in site.items()}) > 1
                total[is_fixed] += 1
        yield folder.name, *(f"{split[kind]} of {total[kind]}" for kind in (True, False))


def gains(inputs: list[Path], data: Path, kept: Path, other: str) -> tuple[str, ...]:
    """The change of SP from the `other` aligner to recsa: mean, worst, best, and large losses."""
    changes = {}
    for path in inputs:
        reference = read(data / "ref" / path.name)
        ours, theirs = (accuracy(reference, read(kept / x / path.name)) for x in ("recsa", other))
        changes[path.stem] = ours[0] - theirs[0]
    ends = min(changes, key=changes.__getitem__), max(changes, key=changes.__getitem__)
    extremes = (f"{changes[x]:+.3f} ({x})" for x in ends)
    return (
        f"{mean(changes.values()):+.4f}",
        *extremes,
        str(sum(x < -0.05 for x in changes.values())),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("data", "kept", "prosite"):
        parser.add_argument(name, type=Path)
    args = parser.parse_args()
    library, inputs = read_prosite(args.prosite), sorted((args.data / "in").glob("*.fasta"))
    patterns = {entry.accession: entry.text for entry in library.entries}
    bound = [x for x in inputs if check_guarantee(x, args.kept / "recsa", patterns)]
    tables = {x: read_table(args.kept / "recsa" / f"{x.stem}.constraints.tsv") for x in bound}
    by_profile = [x for x in bound if any(":" in row["constraint"] for row in tables[x])]
    print(f"{len(bound)} of {len(inputs)} families have a constraint; none is violated.")
    print_table(
        ("bound by", "families", "against", "mean SP", "worst", "best", "lose over 0.05"),
        (
            (name, len(chosen), other, *gains(chosen, args.data, args.kept, other))
            for name, chosen in (("anything", bound), ("a profile", by_profile))
            for other in ("recsa-free", "recsa-patterns")
            if chosen
        ),
    )
    print_table(
        ("aligner", "split, of fixed length", "split, with ranges"),
        splits(inputs, args.data, args.kept, library),
    )


if __name__ == "__main__":
    main()
