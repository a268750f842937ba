"""From a sequence to its vectors, through a model and its head."""

import math
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
import torch

from recsa.core.sequences import Span
from recsa.engine.language.constants import OVERLAP, WINDOW
from recsa.engine.language.devices import Device
from recsa.engine.language.esm import Esm
from recsa.engine.language.head import Head
from recsa.engine.language.store import Halves

_UNKNOWN = list("X*")


class Inference:
    def __init__(self, weights: Path, head: Head, device: Device) -> None:
        self._model = Esm(weights, *device)
        self._head = [torch.from_numpy(x).to(device.name) for x in head.layers]

    def vectors_of(self, sequence: str) -> Halves:
        """Unknown residues get zeros, since their runs would attract each other."""
        torch.set_num_threads(1)  # Each of Python's threads has its own count.
        parts = [
            self._through_the_head(self._model.states_of(sequence[start:stop]))[kept]
            for (start, stop), kept in windows(len(sequence))
        ]
        vectors = np.concatenate(parts)
        vectors[np.isin(list(sequence), _UNKNOWN)] = 0
        return vectors

    def _through_the_head(self, states: torch.Tensor) -> Halves:
        centre, direct, offset, hidden, hidden_offset, last = self._head
        x = states - centre
        return (
            (x @ direct + offset + (x @ hidden + hidden_offset).relu() @ last).half().cpu().numpy()
        )


def windows(length: int) -> Iterator[tuple[Span, slice]]:
    """The fewest of one size, each with the part that is kept: up to its overlaps' middles."""
    count = max(math.ceil((length - OVERLAP) / (WINDOW - OVERLAP)), 1)
    starts = [k * (length - OVERLAP) // count for k in range(count + 1)]
    for start, following in pairwise(starts):
        stop = following + OVERLAP
        before, after = OVERLAP // 2 * (start > 0), OVERLAP // 2 * (stop < length)
        yield (start, stop), slice(before, stop - start - after)
