"""A head: the small network that turns a model's states into vectors for aligning."""

import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from recsa.core.errors import RecsaError
from recsa.runtime.compiled.arrays import Floats

HEADS = Path(__file__).with_name("heads")
"""The folder of those that come with recsa, each named after its model."""


class Layers(NamedTuple):
    """With x for a residue's state, scaled to mean 0 and variance 1, less the `centre`:

    vector = x @ direct + offset + max(x @ hidden + hidden_offset, 0) @ last
    """

    centre: Floats
    direct: Floats
    offset: Floats
    hidden: Floats
    hidden_offset: Floats
    last: Floats


class Head(NamedTuple):
    layers: Layers
    fingerprint: int
    """Of the weights of the model that it was trained for."""

    @staticmethod
    def read(path: Path) -> "Head":
        try:
            with np.load(path, allow_pickle=False) as stored:
                layers = Layers(*(stored[name].astype(np.float32) for name in Layers._fields))
                return Head(layers, int(stored["fingerprint"]))
        except OSError as error:
            raise RecsaError(f"{path}: {error.strerror}") from None
        except (ValueError, KeyError, EOFError, zipfile.BadZipFile):
            raise RecsaError(f"{path}: not a head for a language model, or a damaged one") from None

    def write(self, path: Path) -> None:
        """Half precision is enough for the matrices."""
        named = self.layers._asdict().items()
        arrays = {name: x.astype(np.float16) if x.ndim == 2 else x for name, x in named}
        np.savez(path, allow_pickle=False, fingerprint=self.fingerprint, **arrays)
