"""From a sequence to its vectors, and their cache."""

import math
import os
import random
from functools import partial

import numpy as np
import pytest
import torch

from generators import AMINO_ACIDS, sequence
from recsa.core.errors import MemoryLimitError
from recsa.engine.language import inference
from recsa.engine.language.embedder import Embedder
from recsa.engine.language.esm import Esm
from recsa.engine.language.head import HEADS, Head
from recsa.engine.language.models import MODELS
from recsa.engine.language.store import DamagedError, Store
from recsa.io.language_models import find_model
from tiny_model import DEPTH, WIDTH, random_weights


@pytest.fixture
def embedder(tiny_model, tmp_path):
    return Embedder(*find_model(str(tiny_model)), "cpu", Store(tmp_path / "kept"))


def normalized(x):
    return (x - x.mean(1, keepdims=True)) / np.sqrt(x.var(1, keepdims=True) + 1e-5)


def apply_layer(weights, layer, part, x):
    weight, bias = (weights[f"esm.encoder.layer.{layer}.{part}.{y}"] for y in ("weight", "bias"))
    return (normalized(x) * weight if weight.ndim == 1 else x @ weight.T) + bias


def plain_states(weights, protein):
    """ESM-2 by its definition: a head at a time, with the rotation as a complex factor."""
    tokens = [0, *("....LAGVSERTIDPKQNFYMHWCXBUZO".index(x) for x in protein), 2]
    state = 0.88 * weights["esm.embeddings.word_embeddings.weight"][tokens].astype(float)
    half = WIDTH // 40
    rates = (10_000.0 ** (-np.arange(half) / half)).astype(np.float16)
    turns = np.exp(1j * np.outer(range(len(tokens)), rates))
    for layer in range(DEPTH):
        apply = partial(apply_layer, weights, layer)
        x, mixed = apply("attention.LayerNorm", state), []
        kinds = (np.hsplit(apply(f"attention.self.{y}", x), 20) for y in ("query", "key", "value"))
        for query, key, value in zip(*kinds, strict=True):
            query, key = ((y[:, :half] + 1j * y[:, half:]) * turns for y in (query, key))
            odds = np.exp((query @ key.conj().T).real / math.sqrt(2 * half))
            mixed.append(odds / odds.sum(1, keepdims=True) @ value)
        state += apply("attention.output.dense", np.hstack(mixed))
        wide = apply("intermediate.dense", apply("LayerNorm", state))
        state += apply("output.dense", wide * (1 + np.vectorize(math.erf)(wide / 2**0.5)) / 2)
    return normalized(state[1:-1])


@pytest.mark.parametrize(
    ("arithmetic", "error"), [("float32", 1e-5), ("bfloat16", 0.02), ("int7", 0.04)]
)
def test_the_states_are_those_of_the_definition(tiny_model, arithmetic, error):
    protein = sequence(random.Random(1), AMINO_ACIDS + "XBUZO", 60, 60)
    found = Esm(tiny_model / "model.safetensors", "cpu", arithmetic).states_of(protein).numpy()
    assert np.abs(found - plain_states(random_weights(1), protein)).mean() < error


def test_windows_give_each_residue_once_and_with_context():
    for length in [1, 199, 200, 201, 1022, 1023, 1844, 1845, *range(2000, 40_000, 997)]:
        kept = []
        for (start, stop), part in inference.windows(length):
            own = range(start, stop)[part]
            assert 0 <= start < stop <= min(length, start + 1022)
            assert own.start - start >= 100 or start == 0
            assert stop - own.stop >= 100 or stop == length
            kept += own
        assert kept == list(range(length))


def test_a_long_protein_has_the_vectors_of_its_windows(embedder):
    protein = sequence(random.Random(2), AMINO_ACIDS, 1400, 1400)
    whole, first, second = embedder.embed([protein, protein[:800], protein[600:]], 1).values()
    assert (whole == np.vstack([first[:700], second[100:]])).all()


def test_only_unknown_residues_and_stops_lack_a_vector(embedder):
    (vectors,) = embedder.embed(["MKXUOBZJ*W"], 1).values()
    assert np.isfinite(vectors).all()
    assert np.flatnonzero(~vectors.any(axis=1)).tolist() == [2, 8]


def test_vectors_depend_on_neither_threads_nor_order_nor_the_cache(embedder, tmp_path):
    rng, threads = random.Random(3), torch.get_num_threads()
    proteins = [sequence(rng, AMINO_ACIDS, 1, 400) for _ in range(8)]
    first, again = embedder.embed(proteins, 1), embedder.embed(proteins, 1)
    other = embedder._replace(store=Store(tmp_path / "other")).embed(proteins[::-1], 3)
    assert all(first[x].tobytes() == again[x].tobytes() == other[x].tobytes() for x in proteins)
    assert torch.get_num_threads() == threads


def test_a_full_device_is_named_and_the_vectors_so_far_are_kept(embedder, monkeypatch):
    real = Esm.states_of

    def fails_on_long_ones(self, residues):
        if len(residues) > 5:
            raise torch.OutOfMemoryError("CUDA out of memory. Tried to allocate 2.00 GiB")
        return real(self, residues)

    monkeypatch.setattr(Esm, "states_of", fails_on_long_ones)
    with pytest.raises(MemoryLimitError, match="the device cpu has too little free memory"):
        embedder.embed(["MKW", "MKWVTFISLL"], 1)
    monkeypatch.setattr(Esm, "states_of", None)
    assert embedder.embed(["MKW"], 1)["MKW"].shape == (3, 32)


def test_the_cache_keeps_to_its_limit_and_keeps_what_is_in_use(tmp_path):
    store, vectors = Store(tmp_path, 256 * 204), np.ones((1, 32), np.float16)
    store.write("in use", "M", vectors)
    (in_use,) = tmp_path.glob("*/*")
    os.utime(in_use, (2**32, 2**32))
    for k in range(2000):
        store.write(str(k), "M", vectors)
    assert 0.9 * 256 * 204 < sum(x.stat().st_size for x in tmp_path.glob("*/*")) <= 256 * 204
    assert (store.read("in use", "M") == vectors).all()
    assert store.read("another model", "M") is None


@pytest.mark.parametrize("damage", [lambda x: b"", lambda x: x[:-64], lambda x: b"?" + x[1:]])
def test_a_damaged_file_is_noticed(tmp_path, damage):
    Store(tmp_path).write("model", "MK", np.ones((2, 32), np.float16))
    (path,) = tmp_path.glob("*/*")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(DamagedError):
        Store(tmp_path).read("model", "MK")


def test_each_model_has_a_head_of_its_width():
    heads = [Head.read(HEADS / f"{name}.npz") for name in MODELS]
    assert [x.layers.direct.shape for x in heads] == [(x, 32) for x in (320, 480, 640, 1280)]
    assert all(np.isfinite(layer).all() for x in heads for layer in x.layers)
