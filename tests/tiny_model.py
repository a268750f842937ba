"""A model of ESM-2's design with random weights, and a head for it."""

import numpy as np
from safetensors.numpy import save_file

from recsa.engine.language.head import Head, Layers
from recsa.io.language_models import fingerprint_of

WIDTH, DEPTH = 80, 2


def random_weights(seed):
    rng = np.random.default_rng(seed)
    weights = {"embeddings.word_embeddings.weight": rng.normal(size=(33, WIDTH))}
    shapes = {f"attention.self.{x}": (WIDTH, WIDTH) for x in ("query", "key", "value")}
    shapes |= {"attention.output.dense": (WIDTH, WIDTH), "attention.LayerNorm": (WIDTH,)}
    shapes |= {"intermediate.dense": (2 * WIDTH, WIDTH), "output.dense": (WIDTH, 2 * WIDTH)}
    for layer in range(DEPTH):
        for part, shape in (shapes | {"LayerNorm": (WIDTH,)}).items():
            name = f"encoder.layer.{layer}.{part}"
            weights[f"{name}.weight"] = rng.normal(len(shape) == 1, WIDTH**-0.5, shape)
            weights[f"{name}.bias"] = rng.normal(0, 0.1, shape[0])
    return {f"esm.{name}": x.astype("f") for name, x in weights.items()}


def write_tiny_model(folder, seed=1):
    folder.mkdir(exist_ok=True)
    save_file(random_weights(seed), folder / "model.safetensors")
    rng = np.random.default_rng(seed)
    shapes = WIDTH, (WIDTH, 32), 32, (WIDTH, 8), 8, (8, 32)
    layers = Layers(*(rng.normal(0, 0.02, shape).astype("f") for shape in shapes))
    Head(layers, fingerprint_of(folder / "model.safetensors")).write(folder / "recsa-head.npz")
    return folder
