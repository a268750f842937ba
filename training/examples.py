"""Training examples: two structurally aligned domains, as recsa would meet them.

Each domain gets some of its nearer relatives, as in a subalignment, and often unrelated flanks, as
in a whole protein. Without flanks, a network learns to align everything with everything.
"""

import gzip
import zlib
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from Bio.Align import substitution_matrices
from numpy.typing import NDArray

from recsa.compiled.arrays import ABSENT, Floats, Ints
from recsa.multiple.kernels.counts import FIELDS, add_sequence
from recsa.sequences import ALPHABET, AMINO_ACIDS, COMPOSITION

_LONGEST_DOMAIN, _LONGEST_FLANK = 450, 90
_HELD_OUT_FOLDS = 10
"""One fold in so many."""
_ALONE, _MOST_RELATIVES = 0.3, 10
_FLANKED, _SIMPLE_FLANKS = 0.4, 0.15
_MOST_SUBSTITUTED = 0.2

_KNOWN = np.array([ALPHABET.index(letter) for letter in AMINO_ACIDS])
_SHARES = np.array([COMPOSITION[letter] for letter in AMINO_ACIDS])


class Pair(NamedTuple):
    a: str
    b: str
    a_to_b: Ints
    """For each residue of a, the aligned residue of b, or `ABSENT`."""
    is_close: NDArray[np.bool_]
    """For each residue of a, whether the two are close in space."""
    identity: float


class Example(NamedTuple):
    rows: Floats
    columns: Floats
    """The counts of two subalignments."""
    right: tuple[Ints, Ints]
    """The rows and the columns that belong together."""


class Domains:
    def __init__(self, path: Path) -> None:
        self.codes: dict[str, Ints] = {}
        self.classes: dict[str, list[str]] = {}
        with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as lines:
            pairs = [self._pair(*line.split()) for line in lines]
        self._relatives: dict[str, list[tuple[float, str, Ints]]] = defaultdict(list)
        for pair in pairs:
            back = np.full(len(self.codes[pair.b]), ABSENT)
            back[pair.a_to_b[pair.a_to_b != ABSENT]] = np.flatnonzero(pair.a_to_b != ABSENT)
            self._relatives[pair.a].append((pair.identity, pair.b, pair.a_to_b))
            self._relatives[pair.b].append((pair.identity, pair.a, back))
        usable = [x for x in pairs if max(len(self.codes[k]) for k in x[:2]) <= _LONGEST_DOMAIN]
        self.training = [x for x in usable if not any(map(self._is_held_out, x[:2]))]
        self.held_out = [x for x in usable if all(map(self._is_held_out, x[:2]))]
        self._flanks = [name for name in self.codes if not self._is_held_out(name)]
        matrix = substitution_matrices.load("BLOSUM62")
        likely = np.array([[2 ** (matrix[x][y] / 2) for y in AMINO_ACIDS] for x in AMINO_ACIDS])
        self._substitutes = np.zeros((len(ALPHABET), len(_KNOWN)))
        self._substitutes[_KNOWN] = (likely * _SHARES).cumsum(axis=1) / (likely @ _SHARES)[:, None]

    def _pair(self, a: str, b: str, class_a: str, class_b: str, _: str, *rows: str) -> Pair:
        letters = np.array([list(row.encode()) for row in rows], np.uint8)
        filled = letters != ord("-")
        for name, scop, own, mask in zip((a, b), (class_a, class_b), letters, filled, strict=True):
            self.codes[name] = (own[mask] & 0x1F).astype(np.int64) - 1
            self.classes[name] = scop.split(".")
        a_to_b = np.where(filled[1], filled[1].cumsum() - 1, ABSENT)[filled[0]]
        is_close = (letters[0] < ord("a"))[filled[0]] & (a_to_b != ABSENT)
        equal = self.codes[a][is_close] == self.codes[b][a_to_b[is_close]]
        return Pair(a, b, a_to_b, is_close, equal.sum() / min(filled.sum(axis=1)))

    def _is_held_out(self, name: str) -> bool:
        return zlib.crc32(".".join(self.classes[name][:2]).encode()) % _HELD_OUT_FOLDS == 0

    def chances(self) -> NDArray[np.float64]:
        """A superfamily counts by the root of its size. Hardly similar pairs count less."""
        families = [tuple(self.classes[pair.a][:3]) for pair in self.training]
        sizes = Counter(families)
        similar = np.clip([pair.identity / 0.12 for pair in self.training], 0.3, 1.5)
        weights = similar / np.sqrt([sizes[family] for family in families])
        return weights / weights.sum()

    def example(self, pair: Pair, rng: np.random.Generator, *, alone: bool = False) -> Example:
        taken = {pair.a, pair.b}
        sides, offsets = [], []
        for name in (pair.a, pair.b):
            rows = self._rows(name, 1.0 if alone else pair.identity, taken, rng)
            before, after = (self._flank(name, len(rows), rng) for _ in range(2))
            sides.append(_counts(np.hstack([before, rows, after])))
            offsets.append(before.shape[1])
        in_a = np.flatnonzero(pair.is_close)
        return Example(sides[0], sides[1], (in_a + offsets[0], pair.a_to_b[in_a] + offsets[1]))

    def _rows(self, name: str, identity: float, taken: set[str], rng: np.random.Generator) -> Ints:
        """A domain, and in its columns some relatives that are more than `identity` like it."""
        nearer = [x for x in self._relatives[name] if x[0] > identity and x[1] not in taken]
        count = 0 if rng.random() < _ALONE else rng.integers(1, _MOST_RELATIVES + 1)
        rows = [self.codes[name]]
        for k in rng.permutation(len(nearer))[:count]:
            _, other, to_other = nearer[k]
            taken.add(other)
            rows.append(np.where(to_other == ABSENT, ABSENT, self.codes[other][to_other]))
        # The data has no close homologs, so copies with substitutions stand in for them.
        rows += [rows[0]] * int(rng.integers(4) if count and identity < 1 else 0)
        return self._substituted(np.array(rows), rng)

    def _flank(self, name: str, height: int, rng: np.random.Generator) -> Ints:
        length = rng.integers(1, _LONGEST_FLANK)
        donor = self._flanks[rng.integers(len(self._flanks))]
        if rng.random() > _FLANKED or self.classes[donor][:2] == self.classes[name][:2]:
            return np.empty((height, 0), np.int64)
        if rng.random() < _SIMPLE_FLANKS:
            rows = rng.choice(_KNOWN, (1, length), p=rng.dirichlet(8 * _SHARES))
        else:
            rows = self._rows(donor, 0.0, set(), rng)
            start = rng.integers(max(rows.shape[1] - length, 0) + 1)
            rows = rows[:, start : start + length]
        return self._substituted(rows[np.arange(height) % len(rows)], rng)

    def _substituted(self, rows: Ints, rng: np.random.Generator) -> Ints:
        rate = _MOST_SUBSTITUTED * rng.random()
        changed = (rng.random(rows.shape) < rate) & np.isin(rows, _KNOWN)
        rolls = rng.random((int(changed.sum()), 1))
        rows[changed] = _KNOWN[(self._substitutes[rows[changed]][:, :-1] < rolls).sum(axis=1)]
        return rows


def _counts(rows: Ints) -> Floats:
    counts = np.zeros((rows.shape[1], FIELDS), np.float32)
    for row in rows:
        columns = np.flatnonzero(row != ABSENT)
        add_sequence(counts, row[columns].astype(np.uint8), columns, 1 / len(rows))
    return counts
