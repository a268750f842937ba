"""Time `recsa scan` as a whole process, on a proteome and on ten copies of it.

PROSITE's ps_scan.pl (Debian's pftools) scans every `--share`-th protein in the same run; its hits
must be recsa's, and its time is scaled up by the residues.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from recsa.formats.sequences import read_sequences
from timing import print_table, run_process


def compare(proteome: Path, prosite: Path, ps_scan: str, share: int, folder: Path) -> None:
    records = read_sequences(proteome)
    inputs = {"sample": (records[::share], 1), "once": (records, 1), "tenfold": (records, 10)}
    for name, (chosen, copies) in inputs.items():
        entries = (f">{r.name}.{k}\n{r.residues}\n" for k in range(copies) for r in chosen)
        (folder / name).write_text("".join(entries))

    scan = [sys.executable, "-m", "recsa", "scan", "--prosite", prosite]
    peer = run_process(
        ["perl", ps_scan, "-x", 0, "-s", "-o", "pff", "-d", prosite, folder / "sample"]
    )
    theirs = {(x[0], x[3], x[1], x[2]) for x in map(str.split, peer.output.splitlines())}
    ours = run_process([*scan, folder / "sample"]).output.splitlines()[1:]
    if {tuple(line.split()[:4]) for line in ours} != theirs:
        raise SystemExit("the hits differ from those of ps_scan.pl")
    peer_seconds = peer.wall * sum(map(len, records)) / sum(map(len, records[::share]))

    rows: list[tuple[object, ...]] = [("ps_scan.pl", "1x", f"{peer_seconds:.0f}", "", "1x")]
    for name, copies in (("once", 1), ("tenfold", 10)):
        run = min((run_process([*scan, folder / name]) for _ in range(3)), key=lambda x: x.wall)
        speed = copies * peer_seconds / run.wall
        rows.append(("recsa scan", f"{copies}x", f"{run.wall:.1f}", run.megabytes, f"{speed:.0f}x"))
    print_table(("scanner", "input", "seconds", "peak MB", "speed"), rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("proteome", type=Path)
    parser.add_argument("prosite", type=Path)
    parser.add_argument("ps_scan", help="the path of ps_scan.pl")
    parser.add_argument("--share", type=int, default=20)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        compare(args.proteome, args.prosite, args.ps_scan, args.share, Path(folder))


if __name__ == "__main__":
    main()
