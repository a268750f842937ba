import random

import numpy as np
import pytest

import generators
from recsa import Scoring, align_family
from recsa.core.sequences import Record
from recsa.engine.posteriors.kernels import network
from recsa.engine.posteriors.kernels.subalignments import FIELDS, add_sequence
from recsa.engine.posteriors.learned import WEIGHTS, load_network


def learned_scores(sequence):
    counts = np.zeros((len(sequence), FIELDS), np.float32)
    codes = np.frombuffer(bytearray(Record("", sequence).codes), np.uint8)
    add_sequence(counts, codes, np.arange(len(sequence)), 1.0)
    return network.learned_scores_of(load_network(), counts)


def distant_family(letters):
    rng = random.Random(5)
    parent = generators.sequence(rng, generators.AMINO_ACIDS, 120, 120)
    family = [generators.mutated(rng, parent, 0.75) for _ in range(6)]
    table = str.maketrans(generators.AMINO_ACIDS, (letters * 5)[:20])
    return [sequence.translate(table) for sequence in family]


@pytest.mark.parametrize("length", [1, 2, 3, 7, 50])
def test_the_kernel_equals_plain_matrix_products(length):
    features = np.random.default_rng(length).random((length, network.FEATURES), np.float32) / 4
    features[:, [1, 9, 14, 20, 23, 25, 26]] = 0  # Letters that are no amino acid.
    with np.load(WEIGHTS) as weights:
        state = features.astype(float) @ weights["first"]
        layers = zip(weights["layers"], weights["biases"], network.DILATIONS, strict=True)
        for layer, bias, step in layers:
            padded = np.pad(state.clip(min=0), ((step, step), (0, 0)))
            state += np.hstack([padded[k * step :][:length] for k in range(3)]) @ layer + bias
        expected = state.clip(min=0) @ weights["last"]
    padded = np.pad(features, [(0, 0), (0, network.CHANNELS - network.FEATURES)])
    assert network.outputs_of(load_network(), padded) == pytest.approx(expected, abs=1e-3)


def test_the_weights_are_small():
    assert WEIGHTS.stat().st_size < 10**6


@pytest.mark.parametrize("stretch", ["X" * 30, "Q" * 30, "GPP" * 10])
def test_masked_and_simple_stretches_get_no_learned_scores(stretch):
    flank = generators.sequence(random.Random(1), generators.AMINO_ACIDS, 40, 40)
    outputs = learned_scores(flank + stretch + flank)
    assert not outputs[40:70].any()
    assert outputs[:25].all()


def test_a_named_matrix_gives_plain_scores():
    family = distant_family(generators.AMINO_ACIDS)
    plain = align_family(family, learned_scores=False)
    assert align_family(family, scoring=Scoring.from_matrix("BLOSUM62")).rows == plain.rows
    assert align_family(family).rows != plain.rows


def test_dna_gets_plain_scores():
    family = distant_family("ACGT")
    assert align_family(family).rows == align_family(family, learned_scores=False).rows


def test_the_command_has_the_same_three_ways(recsa, tmp_path):
    family = distant_family(generators.AMINO_ACIDS)
    (tmp_path / "f.fa").write_text("".join(f">s{k}\n{x}\n" for k, x in enumerate(family)))
    learned, off, named = (
        recsa("align", "f.fa", *options)[1]
        for options in ((), ["--no-learned-scores"], ["--matrix", "BLOSUM62"])
    )
    assert learned != off == named
