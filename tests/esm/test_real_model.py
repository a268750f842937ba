"""The real 8M model, which these tests download. `make esm-test` runs them."""

from itertools import combinations
from statistics import mean

import pytest
import torch
from transformers import EsmModel, EsmTokenizer

import oracle
from conftest import EXAMPLE
from recsa import align_family
from recsa.engine.language.devices import find_device
from recsa.engine.language.esm import Esm
from recsa.engine.language.models import MODELS
from recsa.io.language_models import find_model
from relatives import columns

pytestmark = pytest.mark.usefixtures("kept_vectors")

REPOSITORY, REVISION, _ = MODELS["esm2-8m"]


def example(name):
    return oracle.parse_fasta((EXAMPLE / f"{name}.fasta").read_text())


@pytest.fixture(scope="module")
def their_model():
    return EsmModel.from_pretrained(REPOSITORY, revision=REVISION, add_pooling_layer=False).eval()


@pytest.mark.parametrize("device", [("cpu", "float32"), find_device("auto")])
def test_the_states_are_those_of_transformers(their_model, device):
    protein = next(iter(example("lysozymes").values())) + "XBUZO"
    tokens = EsmTokenizer.from_pretrained(REPOSITORY, revision=REVISION)
    last_norm = their_model.encoder.emb_layer_norm_after
    with torch.no_grad():
        expected = their_model(**tokens(protein, return_tensors="pt")).last_hidden_state[0, 1:-1]
        states = Esm(find_model("esm2-8m")[1], *device).states_of(protein).cpu()
        error = (states * last_norm.weight + last_norm.bias - expected).norm() / expected.norm()
    assert error < (1e-4 if device[1] == "float32" else 0.25)


def test_a_folder_that_transformers_saved_gives_the_same_alignment(their_model, tmp_path):
    their_model.save_pretrained(tmp_path / "saved")
    by_name = align_family(example("pax"), language_model="esm2-8m")
    assert find_model(str(tmp_path / "saved"))[0] == "esm2-8m"
    assert align_family(example("pax"), language_model=tmp_path / "saved").rows == by_name.rows


def aligned_residues(a, b):
    in_b = {column: j for j, column in enumerate(columns(b))}
    return {(i, in_b[column]) for i, column in enumerate(columns(a)) if column in in_b}


def test_the_model_aligns_two_distant_flavodoxins_more_as_their_family_does():
    """The reference is the alignment of all 29, made without a model."""
    proteins = example("flavodoxins")
    rows = dict(zip(proteins, align_family(proteins).rows, strict=True))

    def equal_residues(pair):
        return sum(a == b != "-" for a, b in zip(*map(rows.get, pair), strict=True))

    def share_right(pair, model):
        found = align_family({name: proteins[name] for name in pair}, language_model=model).rows
        right = aligned_residues(*map(rows.get, pair))
        return len(right & aligned_residues(*found)) / len(right)

    whole = [name for name, residues in proteins.items() if len(residues) > 100]
    distant = sorted(combinations(whole, 2), key=equal_residues)[:20]
    assert mean(share_right(x, "esm2-8m") - share_right(x, None) for x in distant) > 0.03
