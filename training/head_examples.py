"""Examples for a language model's head: two single proteins, with the model's states."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from corpus import Flanked
from domains import Domains, Pair
from examples import Example
from recsa.core.sequences import codes_of
from recsa.engine.posteriors.kernels.network import learned_scores_of, scaled
from recsa.engine.posteriors.kernels.subalignments import FIELDS, add_sequence
from recsa.engine.posteriors.learned import load_network
from recsa.runtime.compiled.arrays import ABSENT, Flags, Floats, Ints

_FLANKED, _INTERRUPTED, _LONGEST_FOREIGN = 0.3, 0.05, 90
_RAGGED_END = 5
"""So many residues beside a domain may still belong to it."""
_CLOSE = 1 / 3
"""The aligner does without the network in a family that is more identical."""


class Embedded(NamedTuple):
    example: Example
    residues: list[Ints]
    """For each side, its residues' numbers in the corpus."""
    learned: list[Floats]
    """The network's outputs, as far as they count."""


class Corpus:
    """The residues of all its domains are numbered, one domain after another."""

    def __init__(self, domains: Domains, flanked: Mapping[str, Flanked]) -> None:
        self._domains, self._flanked = domains, flanked
        self.proteins = ["".join(parts) for parts in flanked.values()]
        self._codes = np.frombuffer(codes_of("".join(self.proteins)), np.uint8)
        bounds = np.cumsum([len(protein) for protein in self.proteins])
        self._residues = dict(zip(flanked, np.split(np.arange(bounds[-1]), bounds), strict=False))
        self.training = [x for x in domains.training if x.a in flanked and x.b in flanked]
        self.held_out = [x for x in domains.held_out if x.a in flanked and x.b in flanked]
        self.chances = domains.chances(self.training)
        self.is_flank = np.concatenate([_is_flank(parts) for parts in flanked.values()])
        self._donors = sorted({pair.a for pair in self.training})

    def example(self, pair: Pair, rng: np.random.Generator) -> Embedded:
        in_a = np.flatnonzero(pair.is_close)
        sides = self._side(pair.a, in_a, rng), self._side(pair.b, pair.a_to_b[in_a], rng)
        residues, right, foreign = zip(*sides, strict=True)
        counts, learned = [], []
        for own in residues:
            counts.append(table := np.zeros((len(own), FIELDS), np.float32))
            add_sequence(table, self._codes[own], np.arange(len(own)), 1.0)
            strength = float(pair.identity < _CLOSE)
            learned.append(scaled(learned_scores_of(load_network(), table), 0, strength))
        return Embedded(Example(*counts, right, foreign), list(residues), learned)

    def _side(self, name: str, close: Ints, rng: np.random.Generator) -> tuple[Ints, Ints, Ints]:
        """Its residues, often with pieces of other folds; and where the `close` ones and those
        pieces stand among them.
        """
        own = self._residues[name]
        places, is_close = np.arange(len(own)), np.zeros(len(own), bool)
        is_close[close + len(self._flanked[name].before)] = True
        loose = np.flatnonzero(~is_close)
        inner = [rng.choice(loose)] if len(loose) and rng.random() < _INTERRUPTED else []
        for at in [len(own)] * (rng.random() < _FLANKED) + inner + [0] * (rng.random() < _FLANKED):
            piece = self._foreign(name, rng)
            own, places = np.insert(own, at, piece), np.insert(places, at, [ABSENT] * len(piece))
        return own, np.flatnonzero(places != ABSENT)[is_close], np.flatnonzero(places == ABSENT)

    def _foreign(self, name: str, rng: np.random.Generator) -> Ints:
        donor, classes = name, self._domains.classes
        while classes[donor][:2] == classes[name][:2]:
            donor = self._donors[rng.integers(len(self._donors))]
        residues, length = self._residues[donor], rng.integers(1, _LONGEST_FOREIGN)
        return residues[rng.integers(max(len(residues) - length, 0) + 1) :][:length]


def _is_flank(parts: Flanked) -> Flags:
    places, start = np.arange(len("".join(parts))), len(parts.before)
    return (places < start - _RAGGED_END) | (places >= start + len(parts.domain) + _RAGGED_END)
