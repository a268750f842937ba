"""Threads and processors change no result. Each run is a process without other threads."""

import os
import random
import subprocess
import sys

import generators
from conftest import ROOT
from relatives import diverse_family

SCRIPT = """
import hashlib, os, sys
import recsa
forks = []
os.register_at_fork(after_in_parent=lambda: forks.append(1))
family = recsa.align_family(
    sys.stdin.read().split(), [recsa.Motif.from_prosite("W-H-C-x(1,3)-W")], threads=int(sys.argv[1])
)
confidence = b"".join(own.tobytes() for own in family.residue_confidence)
facts = family.rows, family.sites, family.tree, confidence
print(hashlib.sha256(repr(facts).encode()).hexdigest(), len(forks))
"""


def run(sequences, threads=1, **variables):
    """A digest of the result, and the number of forks."""
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, str(threads)],
        input="\n".join(sequences),
        cwd=ROOT,
        env=os.environ | variables,
        text=True,
        stdout=subprocess.PIPE,
        check=True,
    )
    digest, forks = done.stdout.split()
    return digest, int(forks)


def family_of(count, length):
    rng, sequences = random.Random(1), []
    for own in diverse_family(rng, count, length).values():
        site = "WHC" + generators.sequence(rng, "AG", 1, 3) + "W"
        sequences.append(own[: length // 2] + site + own[length // 2 :])
    return sequences


def test_a_large_family_is_the_same_on_several_threads_and_never_forks():
    sequences = family_of(1000, 40)
    digest, forks = run(sequences)
    assert forks == 0
    assert run(sequences, threads=3) == (digest, 0)


def test_a_processor_without_vector_extensions_gives_the_same_bytes():
    sequences = family_of(45, 70)
    assert run(sequences, NUMBA_CPU_NAME="generic") == run(sequences)
