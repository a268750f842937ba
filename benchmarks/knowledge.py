"""What homologs, a library or a language model give a set's families, against the same without.

The seconds include the embedding of only those sequences whose vectors are not in recsa's cache.
"""

import argparse
import tempfile
import time
from functools import cache, partial
from itertools import zip_longest
from multiprocessing import Pool
from pathlib import Path
from statistics import mean, stdev
from typing import NamedTuple

from aligners import PEERS
from recsa import read_library
from recsa.core.members import Sequences
from recsa.core.sequences import as_records
from recsa.engine.alignment.outcome import Outcome, Prepared
from recsa.family import run_stages
from recsa.options import Settings
from recsa.prepare.recipe import Recipe
from references import Rows, accuracy, islands, read, write
from timing import print_table, run_process

MOST_FOR_MAFFT = 100
"""L-INS-i's time grows with the square of its sequences."""

library_of = cache(read_library)


class Quality(NamedTuple):
    sp: float
    tc: float
    islands: float


class Result(NamedTuple):
    without: Quality
    known: Quality
    seconds: float
    size: int


def results(args: argparse.Namespace, path: Path) -> list[Result]:
    """recsa's, and perhaps MAFFT's."""
    sequences, reference = read(path), read(args.folder / "ref" / path.name)

    def score(rows: Rows) -> Quality:
        return Quality(*accuracy(reference, rows), islands(rows))

    def align(libraries: list[Path], **options: str | None) -> tuple[Outcome, Quality, float]:
        start = time.process_time()
        recipe = Recipe(Settings(library=[library_of(*libraries)] if libraries else [], **options))
        outcome = run_stages(Prepared("", Sequences.of(as_records(sequences))), recipe)
        seconds = time.process_time() - start
        return outcome, score(dict(zip(sequences, outcome.alignment.rows, strict=True))), seconds

    without = align(args.beside)[1]
    outcome, known, seconds = align(
        [*args.beside, *args.library], homologs=args.homologs, language_model=args.language_model
    )
    found = [Result(without, known, seconds, len(sequences))]
    if args.mafft:
        (alone, _), (rows, seconds) = map(by_mafft, (sequences, sequences | relatives_of(outcome)))
        found.append(Result(score(alone), score(rows), seconds, len(sequences)))
    return found


def relatives_of(outcome: Outcome) -> Rows:
    """The aligned parts of those that recsa used, spread evenly over members and identities."""
    lists = outcome.homologs.by_residues.values() if outcome.homologs else ()
    turns = {x.name: x.row for turn in zip_longest(*lists) for x in turn if x}
    names = list(turns)
    count = min(MOST_FOR_MAFFT, len(names))
    spread = (names[k * len(names) // count] for k in range(count))
    return {f"relative_{name}": turns[name].replace("-", "").upper() for name in spread}


def by_mafft(sequences: Rows) -> tuple[Rows, float]:
    with tempfile.TemporaryDirectory() as scratch:
        path = write(Path(scratch, "family.fasta"), sequences)
        run = run_process([*PEERS["l-ins-i"], path])
        path.write_text(run.output)
        return read(path), run.cpu


def row_of(name: str, found: list[Result]) -> tuple[object, ...]:
    gains = [x.known.sp - x.without.sp for x in found]
    without = Quality(*map(mean, zip(*(x.without for x in found), strict=True)))
    known = Quality(*map(mean, zip(*(x.known for x in found), strict=True)))
    of_ten = [x.seconds for x in found if 7 <= x.size <= 14] or [0]
    return (
        *(name, len(found)),
        *(f"{without.sp:.3f}", f"{known.sp:.3f}"),
        f"{mean(gains):+.3f} ± {stdev(gains) / len(gains) ** 0.5:.3f}",
        f"{sum(x > 0.05 for x in gains)}; {sum(x < -0.05 for x in gains)}",
        f"{without.tc:.3f}, {known.tc:.3f}",
        f"{without.islands:.1f}, {known.islands:.1f}",
        f"{mean(x.seconds for x in found):.1f}",
        f"{mean(of_ten):.1f}, {max(of_ten):.1f}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a set, with in/ and ref/")
    parser.add_argument("--homologs")
    parser.add_argument("--language-model")
    parser.add_argument("--library", type=Path, nargs="+", default=[])
    parser.add_argument(
        "--beside", type=Path, nargs="+", default=[], help="libraries for both runs"
    )
    parser.add_argument("--mafft", action="store_true", help="also L-INS-i, with the same homologs")
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--every", type=int, default=1)
    args = parser.parse_args()
    paths = sorted((args.folder / "in").iterdir())[args.first :: args.every]
    with Pool(2) as pool:
        found = zip(*pool.map(partial(results, args), paths, 1), strict=True)
    header = "aligner", "families", "SP without", "SP with", "gain", "gain; lose over 0.05"
    header += "TC without, with", "islands without, with", "CPU seconds a family"
    rows = map(row_of, ("recsa", "MAFFT L-INS-i"), map(list, found))
    print_table((*header, "for 7 to 14 sequences: mean, most"), rows)


if __name__ == "__main__":
    main()
