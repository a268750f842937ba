"""Deep subalignments, in which most columns are some one sequence's insertion."""

import random

import numpy as np
import pytest

import generators
from recsa import align_family
from recsa.core.rows import columns_of
from recsa.core.scoring import default_scoring
from recsa.core.sequences import Record
from recsa.engine.merging.kernels.groups import Aligner
from recsa.engine.merging.pairing import compare, merge_by
from recsa.engine.posteriors.kernels.cores import core_of
from recsa.engine.posteriors.kernels.subalignments import (
    FIELDS,
    FIRST,
    INSERTED,
    LAST,
    NO_MARKS,
    PLAIN,
    PRESENT,
    Subalignment,
    add_sequence,
)
from recsa.engine.posteriors.model import model_for


def protein(rng, length):
    return generators.sequence(rng, generators.AMINO_ACIDS, length, length)


def substituted(rng, residues, rate):
    return "".join(protein(rng, 1) if rng.random() < rate else x for x in residues)


def subalignment(rows):
    counts = np.zeros((len(rows[0]), FIELDS), np.float32)
    for row in rows:
        codes = np.frombuffer(bytearray(Record("", row.replace("-", "")).codes), np.uint8)
        add_sequence(counts, codes, columns_of(row), 1.0)
    return Subalignment(counts, NO_MARKS)


def align(rows, columns):
    model = model_for(default_scoring(), [Record("", generators.AMINO_ACIDS)])
    aligner = Aligner(model, PLAIN, np.zeros((0, 0), bool))
    return merge_by(aligner, compare(aligner, rows, columns), rows, columns)


def test_a_core_counts_as_the_rows_do_without_the_sparse_columns():
    rng = random.Random(1)
    for _ in range(30):
        is_sparse = [False, *(rng.random() < 0.4 for _ in range(12)), False]
        owners = [rng.randrange(8) for _ in is_sparse]
        rows = [
            "".join(
                "-" if sparse and owner != k else protein(rng, 1)
                for sparse, owner in zip(is_sparse, owners, strict=True)
            )
            for k in range(8)
        ]
        kept = np.flatnonzero(~np.array(is_sparse))
        core = core_of(subalignment(rows))
        expected = subalignment(["".join(row[j] for j in kept) for row in rows]).counts
        expected[:-1, INSERTED] = np.diff(kept) > 1
        assert core.columns.tolist() == kept.tolist()
        assert core.subalignment.counts.tolist() == expected.tolist()


def test_a_core_keeps_marked_columns_and_the_ends_of_sequences():
    counts = subalignment(["AC---DE"] * 8 + ["AC--W--", "--YF-DE"]).counts
    core = core_of(Subalignment(counts, np.array([3, -1, 5])))
    assert (core.columns.tolist(), core.subalignment.marks.tolist()) == (
        [0, 1, 3, 5, 6],
        [2, -1, 3],
    )
    assert core.subalignment.counts[:, [FIRST, LAST, PRESENT]].T.tolist() == [
        [9, 0, 1, 0, 0],
        [0, 0, 1, 0, 9],
        [9, 9, 1, 9, 9],
    ]


@pytest.mark.parametrize("seed", range(5))
def test_private_insertions_all_along_do_not_make_gaps_free(seed):
    rng = random.Random(seed)
    ancestor, rows = protein(rng, 60), []
    for owner in range(59):
        letters = substituted(rng, ancestor, 0.5)
        slots = [protein(rng, 3) if k == owner else "---" for k in range(59)]
        rows.append("".join(map("".join, zip(letters, [*slots, ""], strict=True))))
    newcomer = subalignment([substituted(rng, ancestor, 0.65)])
    merge = align(newcomer, subalignment(rows))
    assert merge.rows_to.tolist() == merge.columns_to[::4].tolist()


@pytest.mark.parametrize("seed", range(5))
def test_an_exon_that_few_have_is_aligned_with_their_exon(seed):
    rng = random.Random(seed)
    head, exon, tail = protein(rng, 50), protein(rng, 60), protein(rng, 50)
    rows = [substituted(rng, head, 0.3) + "-" * 60 + substituted(rng, tail, 0.3) for _ in range(9)]
    origins = [*range(70), *range(77, 160)]
    whole = head + exon + tail
    newcomer = subalignment(["".join(whole[k] for k in origins)])
    merge = align(newcomer, subalignment([whole, *rows]))
    is_right = merge.rows_to == merge.columns_to[origins]
    assert is_right[np.r_[:47, 53:67, 73:100, 106:153]].all()


def test_empty_given_columns_take_an_insertion():
    rng = random.Random(1)
    head, exon, tail = protein(rng, 40), protein(rng, 20), protein(rng, 40)
    given = {f"old{k}": substituted(rng, head, 0.1) + "-" * 20 + tail for k in range(3)}
    family = align_family({"new": head + exon + tail}, add_to=given)
    assert family.rows == (*given.values(), head + exon + tail)
    assert np.isfinite(family.column_confidence).all()
