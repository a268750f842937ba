"""From one protein to its family, beside jackhmmer followed by MAFFT L-INS-i.

The queries are drawn from the database: proteins of about 400 residues with a hit of a Pfam model.
"""

import argparse
import random
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from aligners import PEERS
from recsa.core.sequences import GAP, Record
from recsa.io.sequences.reading import iter_sequences
from references import read
from timing import Process, print_table, run_process

LENGTHS = range(380, 421)


def write(path: Path, sequences: dict[str, str]) -> Path:
    path.write_text("".join(f">{name}\n{x.replace(GAP, '')}\n" for name, x in sequences.items()))
    return path


def pfam_hits(pfam: Path, fasta: Path) -> list[tuple[str, str]]:
    """Each as its sequence and its model, the best first."""
    table = fasta.with_suffix(".hits")
    run_process(["hmmsearch", "--cut_ga", "--cpu", 0, "--tblout", table, pfam, fasta])
    rows = [line.split() for line in table.read_text().splitlines() if line[0] != "#"]
    return [(x[0], x[2]) for x in sorted(rows, key=lambda x: -float(x[5]))]


def queries(database: Path, pfam: Path, count: int, folder: Path) -> Iterator[tuple[Record, str]]:
    """Each with its best model. No two have the same."""
    fitting = [x for x in iter_sequences(database) if len(x) in LENGTHS]
    drawn = random.Random(1).sample(fitting, min(10 * count, len(fitting)))
    hits = pfam_hits(pfam, write(folder / "drawn.fasta", {x.name: x.residues for x in drawn}))
    best = dict(reversed(hits))
    by_model = {best[x.name]: x for x in drawn if x.name in best}
    yield from ((x, model) for model, x in list(by_model.items())[:count])


def gather(query: Path, database: Path) -> Process:
    options = (
        "--homologs",
        database,
        "--gather",
        100,
        "--report",
        "-o",
        query.with_name("out.fasta"),
    )
    return run_process([sys.executable, "-m", "recsa", "align", query, *options])


def rows(database: Path, pfam: Path, count: int, folder: Path) -> Iterator[tuple[object, ...]]:
    for number, (record, model) in enumerate(queries(database, pfam, count, folder)):
        query = write(folder / "query.fasta", {record.name: record.residues})
        if not number:
            tripled = folder / "tripled.fasta"
            with tripled.open("wb") as out:
                for _ in range(3):
                    with database.open("rb") as copy:
                        shutil.copyfileobj(copy, out)
            print(f"peak MB with the database three times over: {gather(query, tripled).megabytes}")
        ours = gather(query, database)
        members = write(folder / "members.fasta", read(folder / "out.fasta"))
        search = run_process(["jackhmmer", "-N", 3, "--cpu", 0, "--noali", query, database])
        peers = search.cpu + run_process([*PEERS["l-ins-i"], members]).cpu
        having = {name for name, its in pfam_hits(pfam, members) if its == model} - {record.name}
        found = f"{len(having)} of {len(read(members)) - 1}"
        times = f"{ours.cpu:.1f}", f"{search.cpu:.1f}", f"{peers:.1f}", f"{ours.cpu / peers:.2f}x"
        yield record.name, model, found, *times, ours.megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("database", type=Path)
    parser.add_argument("pfam", type=Path)
    parser.add_argument("--count", type=int, default=6)
    args = parser.parse_args()
    header = (
        "query",
        "domain",
        "relatives with it",
        "CPU s",
        "jackhmmer",
        "and L-INS-i",
        "ratio",
        "MB",
    )
    with tempfile.TemporaryDirectory() as folder:
        print_table(header, rows(args.database, args.pfam, args.count, Path(folder)))


if __name__ == "__main__":
    main()
