"""Makes a set for `own_motifs.py`: distant relatives that end in the same kind of sorting signal.

It needs Debian's `ncbi-blast+`. Some of these ends match their pattern by chance.
"""

import argparse
import random
import re
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from references import Rows, read, write

SIGNALS = (
    "[HKR]-D-E-L>",  # Stays in the endoplasmic reticulum.
    "[SA]-[KR]-[LM]>",  # Goes to the peroxisome.
    "C-[VILA]-[VIL]-[MSQAL]>",  # Is prenylated.
    "[ED]-[ST]-x-[VL]>",  # Binds a PDZ domain.
    "K-K-[FYNT]-x>",  # Returns to the endoplasmic reticulum.
)
LENGTHS, MOST_CARRIERS, SIZES, MOST_IDENTITY = range(81, 800), 450, range(3, 9), 55
BLAST = "blastp -task blastp-fast -comp_based_stats 0 -seg yes -evalue 1e-6 -max_hsps 1"


def identities_of(proteins: Rows) -> dict[str, dict[str, float]]:
    """In percent, of each protein with its relatives."""
    with tempfile.TemporaryDirectory() as scratch:
        path = write(Path(scratch, "proteins.fasta"), proteins)
        subprocess.check_output(["makeblastdb", "-in", path, "-dbtype", "prot"])
        search = *BLAST.split(), "-query", path, "-db", path, "-outfmt", "6 qseqid sseqid pident"
        hits = subprocess.check_output(search, text=True)
    identities = defaultdict(dict)
    for a, b, identity in map(str.split, hits.splitlines()):
        identities[a][b] = identities[b][a] = float(identity)
    return identities


def families_of(proteins: Rows, rng: random.Random) -> Iterator[list[str]]:
    identities, seen = identities_of(proteins), set()
    for founder in proteins:
        if founder in seen:
            continue
        seen.update(identities[founder])
        family = [founder]
        for name in sorted(identities[founder], key=lambda _: rng.random()):
            is_distant = all(identities[name].get(x, 0) < MOST_IDENTITY for x in family)
            if is_distant and name not in family and len(family) < SIZES[-1]:
                family.append(name)
        if len(family) in SIZES:
            yield family


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("proteins", type=Path, help="a FASTA file such as Swiss-Prot")
    parser.add_argument("folder", type=Path, help="where to write the set")
    args, rng = parser.parse_args(), random.Random(1)
    proteins = {name: x for name, x in read(args.proteins).items() if len(x) in LENGTHS}
    truth = ["family\tpattern\tsequence\tstart\tend"]
    for signal in SIGNALS:
        size, matches = (
            signal.count("-") + 1,
            re.compile(re.sub("[->]", "", signal).replace("x", ".")),
        )
        carriers = sorted(name for name, x in proteins.items() if matches.match(x[-size:]))
        carriers = rng.sample(carriers, min(len(carriers), MOST_CARRIERS))
        for family in families_of({name: proteins[name] for name in carriers}, rng):
            write(args.folder / "in" / f"{family[0]}.fasta", {x: proteins[x] for x in family})
            for name in family:
                end = len(proteins[name])
                truth.append(f"{family[0]}\t{signal}\t{name}\t{end - size + 1}\t{end}")
    (args.folder / "truth.tsv").write_text("\n".join(truth) + "\n")


if __name__ == "__main__":
    main()
