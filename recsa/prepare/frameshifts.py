"""Finds which codons of a broken gene are sure, by aligning all its frames with the family.

A path goes through the gene in steps: a codon, or a *shift* of one or two bases. A codon is matched
with a position of the family's profile, or inserted. The best score of any path that takes a step
comes from a forward and a backward pass. A codon is sure if all good paths take it.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recsa.core.scoring import default_scoring, integer_scores
from recsa.core.sequences import ALPHABET, CODON, Record, codes_of

# All scores are in bits.
_SHIFT, _STOP, _CUT = 16, 14, 10
"""What a shift and an inner stop cost: one stop is likelier than a shift, and two are not. A shift
at either end costs less, since the gene may just be cut there."""
_AT_AN_END = 6
"""What a first methionine and a final stop gain. Either is there by chance once in 21 to 64."""
_GAP_END, _GAP_EXTENSION = 2.5, 0.5
"""BLOSUM62's usual costs."""
_DOUBT = 4
"""A path counts as good within so much of the best. With shifts planted in whole-dev, one gene in a
hundred then keeps over three wrong residues; with 3, one in sixteen."""
_MOST_PROTEINS, _WORD = 12, 4
"""So many proteins make the profile: those that share the most such words with the gene."""
_MOST_CELLS = 2**25
"""A gene with a larger table is judged by its stops and its codons' usage alone."""
_PRIOR_COUNT = 20
"""Of each codon, before the family's are counted."""
_STANDARD = str.maketrans("JOU", "XXX")


class _Pass(NamedTuple):
    """By the number of bases that are passed, and of the profile's positions: the best score."""

    closed: np.ndarray
    inserting: np.ndarray


class FrameFinder:
    def __init__(self, sound: Sequence[Record]) -> None:
        """From the family's sound genes, translated."""
        self._proteins = sorted({x.residues for x in sound})
        genes = sorted({x.spelling.upper() for x in sound})
        genes = genes[:: len(genes) // (10 * _MOST_PROTEINS) + 1]
        in_frame, shifted = Counter[str](), Counter[str]()
        for gene in genes:
            for at in range(len(gene) - CODON):
                (shifted if at % CODON else in_frame)[gene[at : at + CODON]] += 1
        self._usage = {
            x: np.log2((in_frame[x] + _PRIOR_COUNT) / (shifted[x] / 2 + _PRIOR_COUNT))
            for x in in_frame | shifted
        }

    def sure_codons(self, bases: str, residues: str) -> list[int]:
        """Where they start. `residues` has the amino acid of the codon at each base, or `*`."""
        size, profile = len(bases), self._profile(residues)
        steps = np.full((CODON + 1, size + 1), -np.inf)  # By their length, and their first base.
        steps[1, :size], steps[2, : max(size - 1, 0)] = -_SHIFT, -_SHIFT
        for length in range(1, min(CODON, size + 1)):
            steps[length, [0, size - length]] = -_CUT
        for at in range(size - CODON + 1):
            usage = self._usage.get(bases[at : at + CODON], 0)
            steps[CODON, at] = -_STOP if residues[at] == "*" else usage
        steps[CODON, 0] += _AT_AN_END * (residues[0] == "M")
        if size > CODON and residues[size - CODON] == "*":
            steps[CODON, size - CODON] = _AT_AN_END

        best = _best_with_each_step(steps, np.frombuffer(codes_of(residues), np.uint8), profile)
        is_good = best.round(2) > best.max() - _DOUBT
        takers = np.zeros(size + CODON, np.int64)  # For each base, the good steps that take it.
        for length in range(1, CODON + 1):
            for offset in range(length):
                takers[offset : offset + size] += is_good[length, :size]
        starts = np.flatnonzero(is_good[CODON]).tolist()
        return [at for at in starts if takers[at : at + CODON].max() == 1]

    def _profile(self, residues: str) -> np.ndarray:
        """By letter and position: the closest protein, and the next ones as they align with it."""
        from Bio.Align import PairwiseAligner

        words = {residues[at : at + CODON * _WORD : CODON] for at in range(len(residues))}

        def shared(protein: str) -> int:
            return sum(protein[at : at + _WORD] in words for at in range(len(protein)))

        chosen = sorted(self._proteins, key=shared, reverse=True)[:_MOST_PROTEINS]
        if not chosen or len(chosen[0]) * len(residues) > _MOST_CELLS:
            return np.empty((len(ALPHABET), 0))
        table, aligner = integer_scores(default_scoring()).table / 2, PairwiseAligner("blastp")
        aligner.mode, first = "local", chosen[0].translate(_STANDARD)
        totals, weights = np.zeros((len(ALPHABET), len(first))), np.zeros(len(first))
        for protein in (
            x.translate(_STANDARD) for x in chosen if len(x) * len(first) <= _MOST_CELLS
        ):
            codes, weight = np.frombuffer(codes_of(protein), np.uint8), shared(protein) + 1
            alignment = next(iter(aligner.align(first, protein)), None)
            for ours, theirs in zip(*alignment.aligned, strict=True) if alignment else ():
                totals[:, slice(*ours)] += weight * 2 ** table[:, codes[slice(*theirs)]]
                weights[slice(*ours)] += weight
        profile = np.log2(np.divide(totals, weights, out=np.ones(totals.shape), where=weights > 0))
        profile[ALPHABET.index("*")] = 0
        return profile


def _best_with_each_step(steps: np.ndarray, codes: np.ndarray, profile: np.ndarray) -> np.ndarray:
    size = len(codes)
    mirrored = np.full(steps.shape, -np.inf)
    for length in range(1, min(CODON, size) + 1):
        mirrored[length, : size - length + 1] = steps[length, : size - length + 1][::-1]
    before = _forward(steps, codes, profile)
    after = _forward(mirrored, np.roll(codes[::-1], 1 - CODON), profile[:, ::-1])
    closed, inserting = (x[::-1, ::-1] for x in after)

    best, (ends, extensions) = np.full(steps.shape, -np.inf), _insertion_costs(profile.shape[1])
    for at in range(size):
        for length in range(1, min(CODON, size - at) + 1):
            left, right = before.closed[at], closed[at + length]
            ours, theirs = before.inserting[at], inserting[at + length]
            if length == CODON:
                matched = left[:-1] + right[1:] + profile[codes[at]]
                other = (
                    np.maximum(ours, left - ends) + np.maximum(theirs, right - ends) - extensions
                )
            else:  # A shift stands for one position, or for none.
                matched, other = left[:-1] + right[1:], np.maximum(left + right, ours + theirs)
            best[length, at] = steps[length, at] + matched.max(initial=other.max())
    return best


def _insertion_costs(width: int) -> tuple[np.ndarray, np.ndarray]:
    """Of each end and each codon. Before and after the profile, they are free."""
    is_inner = np.r_[False, np.ones(max(width - 1, 0), bool), False][: width + 1]
    return _GAP_END * is_inner, _GAP_EXTENSION * is_inner


def _forward(steps: np.ndarray, codes: np.ndarray, profile: np.ndarray) -> _Pass:
    width = profile.shape[1]
    closed, inserting = np.full((2, len(codes) + 1, width + 1), -np.inf, np.float32)
    (ends, extensions), slope = _insertion_costs(width), _GAP_EXTENSION * np.arange(width + 1)
    closed[0, 0] = 0
    for at in range(len(codes) + 1):
        row = np.maximum(closed[at], inserting[at] - ends)
        # Positions are skipped at a gap's cost, or for nothing from the start or to the end.
        skipped = np.maximum.accumulate(row + slope) - slope - 2 * _GAP_END
        row = np.maximum(np.maximum(row, skipped), row[0])
        row[-1] = row.max()
        closed[at] = row
        for length in range(1, min(CODON, len(codes) - at) + 1):
            step, next_closed, next_inserting = (
                steps[length, at],
                closed[at + length],
                inserting[at + length],
            )
            if length == CODON:
                matched = row[:-1] + profile[codes[at]]
                inserted = np.maximum(inserting[at], row - ends) - extensions
            else:
                matched, inserted = row[:-1], inserting[at]
                np.maximum(next_closed, row + step, out=next_closed)
            np.maximum(next_closed[1:], matched + step, out=next_closed[1:])
            np.maximum(next_inserting, inserted + step, out=next_inserting)
    return _Pass(closed, inserting)
