"""Real structures, and the seeds that structural aligners make of them."""

import gzip
from pathlib import Path

import pytest

from oracle import parse_fasta
from tools import run
from trusted import paired

TRYPSINS = Path("/usr/share/doc/theseus/examples/trypsins")
NAMES = ["1A0J_A", "1AZZ_A", "1A5I_A"]


@pytest.fixture
def files(recsa):
    for name in NAMES:
        Path(f"{name}.pdb").write_bytes(gzip.decompress((TRYPSINS / f"{name}.pdb.gz").read_bytes()))
    return [f"{name}.pdb" for name in NAMES]


def test_the_catalytic_triad_has_chymotrypsins_numbers(recsa, files):
    Path("s.csv").write_text("sequence,position\n1A0J_A,H57\n1A0J_A,D102\n1A0J_A,S195\n")
    options = "--reference", NAMES[0], "--structure", files[0], "--sites", "s.csv"
    assert "0 of 3 differ" in recsa("align", *files, *options)[2]


def test_tm_aligns_text_is_a_seed(recsa, files):
    Path("tm.txt").write_text(printed := run("TMalign", *files[:2]))
    first, _, second = printed.split("other aligned residues)\n")[1].splitlines()[:3]
    rows = parse_fasta(recsa("align", *files, "--seed", "tm.txt")[1])
    assert paired({"a": first, "b": second}, "a", "b") <= paired(rows, *NAMES[:2])


@pytest.mark.parametrize("kind", ["msf", "pir"])
def test_mustangs_formats_are_seeds(recsa, files, kind):
    for its_kind in ("fasta", kind):
        run("mustang", "-i", *files, "-F", its_kind, "-o", "m")
    seed = parse_fasta(Path("m.afasta").read_text())
    rows = parse_fasta(recsa("align", *files, "--seed", f"m.{kind}")[1])
    assert paired(seed, *files[:2]) <= paired(rows, *NAMES[:2])
