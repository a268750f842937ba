"""Time `recsa scan` as a whole process, on a proteome and on copies of it.

A peer from Debian's pftools scans every `--share`-th protein in the same run: ps_scan.pl for a
library of patterns, or pfscanV3 for one of profiles. Its hits must be recsa's, and its time is
scaled up by the residues.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from recsa import read_prosite
from recsa.io.sequences.reading import read_sequences
from timing import print_table, run_process


def peer_hits(prosite: Path, sample: Path, profiles: bool) -> tuple[str, set[tuple], float]:
    """The peer's name, its hits and its seconds."""
    if profiles:
        peer = run_process(["pfscanV3", "-t", 1, "-n", "-o", 7, prosite, sample])
        rows = (line.split("\t") for line in peer.output.splitlines())
        hits = {(x[3].split()[0], x[0].partition("|")[0], x[4], x[5]) for x in rows}
        return "pfscanV3", hits, peer.wall
    script = shutil.which("ps_scan.pl") or shutil.which("ps_scan")
    peer = run_process(["perl", script, "-x", 0, "-s", "-o", "pff", "-d", prosite, sample])
    rows = map(str.split, peer.output.splitlines())
    return "ps_scan.pl", {(x[0], x[3], x[1], x[2]) for x in rows}, peer.wall


def compare(proteome: Path, prosite: Path, share: int, copies: int, folder: Path) -> None:
    records = read_sequences(proteome)
    inputs = {"sample": (records[::share], 1), "once": (records, 1), "copies": (records, copies)}
    for name, (chosen, count) in inputs.items():
        entries = (f">{r.name}.{k}\n{r.residues}\n" for k in range(count) for r in chosen)
        (folder / name).write_text("".join(entries))

    scan = [sys.executable, "-m", "recsa", "scan", "--prosite", prosite]
    has_profiles = bool(read_prosite(prosite).profiles)
    peer, theirs, seconds = peer_hits(prosite, folder / "sample", has_profiles)
    ours = run_process([*scan, folder / "sample"]).output.splitlines()[1:]
    if {tuple(line.split()[:4]) for line in ours} != theirs:
        raise SystemExit(f"the hits differ from those of {peer}")
    peer_seconds = seconds * sum(map(len, records)) / sum(map(len, records[::share]))

    rows: list[tuple[object, ...]] = [(peer, "1x", f"{peer_seconds:.0f}", "", "1x")]
    for name, count in (("once", 1), ("copies", copies)):
        run = run_process([*scan, folder / name])
        speed = count * peer_seconds / run.wall
        rows.append(("recsa scan", f"{count}x", f"{run.wall:.1f}", run.megabytes, f"{speed:.0f}x"))
    print_table(("scanner", "input", "seconds", "peak MB", "speed"), rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("proteome", type=Path)
    parser.add_argument("prosite", type=Path)
    parser.add_argument("--copies", type=int, default=10)
    parser.add_argument("--share", type=int, default=20)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        compare(args.proteome, args.prosite, args.share, args.copies, Path(folder))


if __name__ == "__main__":
    main()
