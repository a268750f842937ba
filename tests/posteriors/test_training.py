"""The parts of training that need no JAX."""

import random

import numpy as np
import pytest

import generators
from domains import Domains
from gradient import judge
from recsa.core.scoring import default_scoring
from recsa.core.sequences import Record
from recsa.engine.posteriors.kernels import network
from recsa.engine.posteriors.kernels.bands import make_band
from recsa.engine.posteriors.kernels.language import HEAD_OUTPUTS
from recsa.engine.posteriors.kernels.passes import match_posteriors
from recsa.engine.posteriors.kernels.sides import prepare
from recsa.engine.posteriors.kernels.subalignments import LETTERS
from recsa.engine.posteriors.model import model_for


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    """From two folds of six domains each, which lack different residues of their ancestor."""
    rng, lines = random.Random(1), []
    for fold in ("a.1", "b.2"):
        ancestor, rows = generators.sequence(rng, generators.AMINO_ACIDS, 50, 50), []
        for number in range(6):
            row = [rng.choice("ADEGS") if rng.random() < 0.1 * number else x for x in ancestor]
            row[7 * number : 7 * number + 3] = "---"
            rows.append("".join(row))
        for k, a in enumerate(rows):
            for n, b in enumerate(rows[:k]):
                lines.append(f"{fold}_{k} {fold}_{n} {fold}.1.1 {fold}.1.1 0.8 {a} {b}\n")
    path = tmp_path_factory.mktemp("training") / "pairs.tsv"
    path.write_text("".join(lines))
    domains, numbers = Domains(path), np.random.default_rng(1)
    return [domains.example(pair, numbers) for pair in domains.training]


def test_right_matches_join_like_columns(examples):
    def agreement(shift):
        products = (
            x.rows[x.right[0], :LETTERS] * x.columns[x.right[1] - shift, :LETTERS] for x in examples
        )
        return np.mean([own.sum(axis=1).mean() for own in products])

    assert agreement(0) > 4 * agreement(1)


@pytest.mark.parametrize("width", [network.OUTPUTS, network.OUTPUTS + HEAD_OUTPUTS])
def test_training_has_the_posteriors_that_the_aligner_has(examples, width):
    hmm = model_for(default_scoring(), [Record("", generators.AMINO_ACIDS)]).distant
    numbers, no_marks = np.random.default_rng(2), np.empty(0, np.int64)
    for example in examples:
        sizes = len(example.rows), len(example.columns)
        outputs = [numbers.normal(0, 0.2, (n, width)).astype("f") for n in sizes]
        sides = [prepare(example[k], hmm, outputs[k]) for k in (0, 1)]
        band = make_band(no_marks, no_marks, np.zeros(1, np.int64), *sizes)
        found = match_posteriors(*sides, hmm, band)[0]
        dense = np.zeros(sizes)
        rows = np.arange(sizes[0]).repeat(np.diff(found.starts))
        dense[rows, found.columns[: len(rows)]] = found.values[: len(rows)]
        assert judge(example, outputs, 12)[0] == pytest.approx(
            dense[example.right].mean(), abs=0.003
        )
