"""Examples from pairs of structurally aligned domains.

Each domain gets some of its nearer relatives, as in a subalignment, and often unrelated flanks or
an insertion, as in a whole protein. Without those, a network learns to align everything with
everything, and that long gaps do not happen.
"""

import gzip
import zlib
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from Bio.Align import substitution_matrices
from numpy.typing import NDArray

from examples import Example, Rows, example_of
from recsa.core.sequences import ALPHABET, AMINO_ACIDS, COMPOSITION
from recsa.runtime.compiled.arrays import ABSENT, Ints

_LONGEST_DOMAIN, _LONGEST_FLANK = 450, 90
_HELD_OUT_FOLDS = 10
"""One fold in so many."""
_ALONE, _MOST_RELATIVES, _MOST_COPIES = 0.3, 12, 3
_FLANKED, _INTERRUPTED, _SIMPLE = 0.4, 0.1, 0.15
_MOST_SUBSTITUTED, _MOST_IN_COPIES = 0.2, 0.5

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

    def chances(self, pairs: list[Pair]) -> NDArray[np.float64]:
        """A superfamily counts by the root of its size. Hardly similar pairs count less."""
        families = [tuple(self.classes[pair.a][:3]) for pair in pairs]
        sizes = Counter(families)
        similar = np.clip([pair.identity / 0.12 for pair in pairs], 0.3, 1.5)
        weights = similar / np.sqrt([sizes[family] for family in families])
        return weights / weights.sum()

    def example(self, pair: Pair, rng: np.random.Generator, *, alone: bool = False) -> Example:
        in_a = np.flatnonzero(pair.is_close)
        taken, sides = {pair.a, pair.b}, []
        for name, close in ((pair.a, in_a), (pair.b, pair.a_to_b[in_a])):
            is_alone = alone or rng.random() < _ALONE
            count = 0 if is_alone else int(rng.integers(1, _MOST_RELATIVES + 1))
            codes, own = self._with_relatives(name, count, pair.identity, taken, rng)
            labels = np.full(codes.shape[1], ABSENT)
            labels[own[close]] = in_a
            codes, labels = self._in_a_protein(Rows(codes, labels), name, rng)
            if not is_alone:
                # The data has no close homologs, so copies with substitutions stand in for them.
                copies = codes[rng.integers(len(codes), size=rng.integers(_MOST_COPIES + 1))]
                codes = np.vstack([codes, self._substituted(copies, _MOST_IN_COPIES, rng)])
            sides.append(Rows(self._substituted(codes, _MOST_SUBSTITUTED, rng), labels))
        return example_of(*sides)

    def _with_relatives(
        self, name: str, count: int, identity: float, taken: set[str], rng: np.random.Generator
    ) -> tuple[Ints, Ints]:
        """A domain aligned with up to `count` relatives that are more than `identity` like it, and
        the column of each of its residues.
        """
        nearer = [x[1:] for x in self._relatives[name] if x[0] > identity and x[1] not in taken]
        members = [(name, np.arange(len(self.codes[name])))]
        members += [nearer[k] for k in rng.permutation(len(nearer))[:count]]
        taken.update(other for other, _ in members)
        return _star([(self.codes[other], to_other) for other, to_other in members])

    def _in_a_protein(self, side: Rows, name: str, rng: np.random.Generator) -> Rows:
        """An insertion goes where the two structures differ already."""
        codes, labels = side
        places = [len(labels)] * (rng.random() < _FLANKED)
        loose = np.flatnonzero(labels == ABSENT)
        if len(loose) and rng.random() < _INTERRUPTED:
            places.append(rng.choice(loose))
        for at in places + [0] * (rng.random() < _FLANKED):
            foreign = self._foreign(name, len(codes), rng)
            if at in (0, len(labels)):  # Gaps before a flank would give the domain's end away.
                codes = self._filled_up(codes, 1 if at else -1, rng)
            codes = np.hstack([codes[:, :at], foreign, codes[:, at:]])
            labels = np.r_[labels[:at], np.full(foreign.shape[1], ABSENT), labels[at:]]
        return Rows(codes, labels)

    def _filled_up(self, codes: Ints, step: int, rng: np.random.Generator) -> Ints:
        """With substitutes for the first row's residues in the others' last gaps, or first ones."""
        is_beyond = (codes != ABSENT)[:, ::-step].cumsum(axis=1)[:, ::-step] == 0
        return np.where(is_beyond, self._distant_copies(codes[0], len(codes), rng), codes)

    def _foreign(self, name: str, height: int, rng: np.random.Generator) -> Ints:
        """Columns from another fold, or of a biased composition."""
        length = rng.integers(1, _LONGEST_FLANK)
        donor = self._flanks[rng.integers(len(self._flanks))]
        if self.classes[donor][:2] == self.classes[name][:2] or rng.random() < _SIMPLE:
            rows = rng.choice(_KNOWN, (1, length), p=rng.dirichlet(8 * _SHARES))
        else:
            rows = self._with_relatives(donor, height - 1, 0.0, set(), rng)[0]
            start = rng.integers(max(rows.shape[1] - length, 0) + 1)
            rows = rows[:, start : start + length]
        return np.vstack([rows, self._distant_copies(rows[0], height - len(rows), rng)])

    def _distant_copies(self, row: Ints, count: int, rng: np.random.Generator) -> Ints:
        return self._replaced(np.tile(row, (count, 1)), 1.0, rng)

    def _substituted(self, rows: Ints, most: float, rng: np.random.Generator) -> Ints:
        """With likely substitutes for up to the share `most` of the residues."""
        return self._replaced(rows, most * rng.random(), rng)

    def _replaced(self, rows: Ints, share: float, rng: np.random.Generator) -> Ints:
        rows, is_known = rows.copy(), (rows != ABSENT) & (self._substitutes[rows, -1] > 0)
        changed = (rng.random(rows.shape) < share) & is_known
        rolls = rng.random((int(changed.sum()), 1))
        rows[changed] = _KNOWN[(self._substitutes[rows[changed], :-1] < rolls).sum(axis=1)]
        return rows


def _star(members: list[tuple[Ints, Ints]]) -> tuple[Ints, Ints]:
    """The alignment of sequences, each given with its residue for each of the first one's; and the
    first one's columns. Insertions start right after the residue before them; the others' overhangs
    are left out.
    """
    length, placed = len(members[0][0]), []
    inserted = np.zeros(length, np.int64)
    for codes, to_own in members:
        anchors = np.flatnonzero(to_own != ABSENT)
        residues = np.arange(to_own[anchors[0]], to_own[anchors[-1]] + 1)
        after = anchors[to_own[anchors].searchsorted(residues, "right") - 1]
        offsets = residues - to_own[after]
        inserted[after] = np.maximum(inserted[after], offsets)
        placed.append((codes[residues], after, offsets))
    own = np.arange(length) + inserted.cumsum() - inserted
    rows = np.full((len(members), length + inserted.sum()), ABSENT)
    for row, (codes, after, offsets) in zip(rows, placed, strict=True):
        row[own[after] + offsets] = codes
    return rows, own
