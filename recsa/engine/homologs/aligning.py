"""Aligns a member with its candidates: first locally, and then by what those alignments tell."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from recsa.core.scoring import Scoring, default_scoring
from recsa.core.sequences import AMINO_ACIDS, GAP, Record
from recsa.engine.homologs.constants import (
    BACKWARD_WEIGHT,
    GAP_COSTS,
    KAPPA,
    LAMBDA,
    LEAST_BITS,
    LIKELY_MATCH,
    MARGIN,
)
from recsa.engine.homologs.relatives import Relative, chosen, frequencies_of, from_first_to_last
from recsa.engine.merging.kernels.groups import NONE_APART, Aligner
from recsa.engine.merging.pairing import compare, merge_by
from recsa.engine.pairwise.align import align_pairs
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.results import PairAlignment, PairTable, partners_in
from recsa.engine.posteriors.kernels.subalignments import (
    FIELDS,
    NO_MARKS,
    PLAIN,
    Subalignment,
    add_sequence,
    with_homologs,
)
from recsa.engine.posteriors.model import model_for, with_learned_scores
from recsa.runtime.compiled.arrays import ABSENT, Floats, Ints


def relatives_among(member: str, masked: str, candidates: Sequence[Record]) -> list[Relative]:
    """The `masked` member decides which candidates are related."""
    pairs = _local_pairs(masked, candidates)
    bits, found = _bits(pairs), {}
    for k in np.flatnonzero(bits >= LEAST_BITS).tolist():
        pair = pairs.alignment(0, k + 1)
        relative = _relative(member, candidates[k], partners_in(pair, len(member)), bits[k])
        found[relative] = _stretch(candidates[k], pair, len(member))
    first = chosen(list(found))
    backwards = _bits(_local_pairs(masked[::-1], [found[x] for x in first])).clip(min=0)
    first = [
        x
        for x, bias in zip(first, backwards, strict=True)
        if x.bits - BACKWARD_WEIGHT * bias >= LEAST_BITS
    ]
    if not first:
        return []
    model = model_for(default_scoring(), [Record("", AMINO_ACIDS)], learned=True)
    aligner = Aligner(model, PLAIN, NONE_APART)
    informed = with_learned_scores(
        model, _subalignment(Record("", member), frequencies_of(member, first))
    )
    again = ((x, _likely_partners(aligner, informed, _subalignment(found[x]))) for x in first)
    return [_relative(member, found[x], to, x.bits) for x, to in again if (to != ABSENT).any()]


def _local_pairs(member: str, others: Sequence[Record]) -> PairTable:
    first, second = np.zeros(len(others), np.int64), np.arange(1, len(others) + 1)
    options = Options(Scoring.from_matrix("BLOSUM62", *GAP_COSTS), "local")
    return align_pairs([Record("", member), *others], [], first, second, options)


def _bits(pairs: PairTable) -> NDArray[np.float64]:
    """Beyond what the two lengths give by chance."""
    member, *others = map(len, pairs.records)
    by_chance = np.log(KAPPA * member * np.maximum(others, 1))
    return np.asarray((LAMBDA * pairs.paths.scores - by_chance) / math.log(2)).round(1)


def _stretch(candidate: Record, pair: PairAlignment, length: int) -> Record:
    """Its aligned part, and as much beside it as the member has left, up to the margin."""
    (first, stop), (start, end) = pair.extent
    start, end = start - min(first, MARGIN), end + min(length - stop, MARGIN)
    return Record(candidate.name, candidate.residues[max(start, 0) : end])


def _subalignment(record: Record, frequencies: Floats | None = None) -> Subalignment:
    """With its relatives' `frequencies` in place of its own letters, if those are given."""
    counts, columns = np.zeros((len(record), FIELDS), np.float32), np.arange(len(record))
    add_sequence(counts, np.frombuffer(record.codes, np.uint8).copy(), columns, 1.0)
    if frequencies is not None:
        informed = with_homologs(Subalignment(np.hstack([counts, frequencies]), NO_MARKS))
        counts = informed.counts[:, :FIELDS].copy()
    return Subalignment(counts, NO_MARKS)


def _likely_partners(aligner: Aligner, member: Subalignment, other: Subalignment) -> Ints:
    """As `partners_in`, from the first likely match to the last."""
    merge = merge_by(aligner, compare(aligner, member, other, typical=True), member, other)
    theirs = np.full(len(merge.probabilities), ABSENT)
    theirs[merge.columns_to] = np.arange(len(merge.columns_to))
    is_likely = merge.probabilities[merge.rows_to] >= LIKELY_MATCH
    return np.where(from_first_to_last(is_likely), theirs[merge.rows_to], ABSENT)


def _relative(member: str, other: Record, partners: Ints, bits: float) -> Relative:
    ours, theirs = (np.frombuffer(x.encode(), np.uint8) for x in (member, other.residues))
    aligned, row = np.flatnonzero(partners != ABSENT), np.full(len(member), ord(GAP), np.uint8)
    row[aligned] = theirs[partners[aligned]]
    identity = float((row == ours).sum() / len(aligned))
    row[aligned[:-1][np.diff(partners[aligned]) > 1]] += ord("a") - ord("A")
    return Relative(other.name, row.tobytes().decode(), identity, float(bits))
