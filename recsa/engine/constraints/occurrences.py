"""Chooses the one occurrence of each constraint that each carrier is bound at.

The candidates are the occurrences that the pairwise alignments bound. Two candidates agree as
far as their sequences' alignment pairs up their residues, and the choice with the most
agreement is sought, among those that keep the constraints in order.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from recsa.core.flat import Spans
from recsa.core.scoring import default_scoring, suited_to
from recsa.core.sequences import Record, Span
from recsa.engine.constraints.constants import MOST_CANDIDATES, PANEL_SIZE, VOTERS
from recsa.engine.constraints.selection import Constraint, targets_in
from recsa.engine.motifs.matches import locate
from recsa.engine.pairwise.align import align_pairs
from recsa.engine.pairwise.chains import list_spans
from recsa.engine.pairwise.kernels.layout import E, F, M
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.results import PairTable
from recsa.runtime.compiled.arrays import ABSENT, Ints

Candidates = dict[int, list[Span]]
"""One sequence's candidates for each constraint it carries, in the constraints' order."""


def choose_occurrences(
    constraints: Sequence[Constraint], pairs: PairTable
) -> list[Mapping[int, Span]]:
    """For each constraint, each carrier's occurrence. The least ambiguous are settled first."""
    if all(constraint.is_settled for constraint in constraints):
        return [Spans.of(constraint.spans) for constraint in constraints]
    points = np.concatenate([pairs.points[:, :, 0], pairs.points[:, :, 1]])
    owners = np.concatenate([pairs.first, pairs.second])
    cuts = np.bincount(owners, minlength=len(pairs.records)).cumsum()[:-1]
    by_sequence = enumerate(np.split(points[owners.argsort(kind="stable")], cuts))
    options = [
        _candidates(constraints, pairs.records[k], k, its_points) for k, its_points in by_sequence
    ]

    def ambiguity(number: int) -> float:
        return float(np.mean([len(options[k][number]) for k in constraints[number].carriers]))

    for number in sorted(range(len(constraints)), key=ambiguity):
        spans = {k: options[k][number] for k in constraints[number].carriers}
        for sequence, span in _most_agreeing(spans, panel_of(constraints[number]), pairs).items():
            options[sequence][number] = [span]
            _keep_ordered(options[sequence])
    return [{k: options[k][number][0] for k in c.carriers} for number, c in enumerate(constraints)]


def only_spans(constraint: Constraint, records: Sequence[Record]) -> Mapping[int, Span]:
    """Each carrier's occurrence; none, if any carrier has a choice."""
    if constraint.is_settled:
        return constraint.spans
    listed = {k: list_spans(x, records[k].codes) or [] for k, x in constraint.targets.items()}
    is_settled = all(len(spans) == 1 for spans in listed.values())
    return {k: spans[0] for k, spans in listed.items()} if is_settled else {}


def usual_spans(
    constraints: Sequence[Constraint], records: Sequence[Record]
) -> list[Mapping[int, Span]]:
    """Where pairs put each constraint, in some of its carriers."""
    voters = {k for c in constraints if not c.spans for k in panel_of(c, VOTERS)}
    among = {
        n: c.narrowed(voting)
        for n, c in enumerate(constraints)
        if (voting := voters & {*c.carriers})
    }
    first, second = np.array([*combinations(sorted(voters), 2)], np.int64).reshape(-1, 2).T
    targets = [constraint.targets for constraint in among.values()]
    options = Options(suited_to(records, default_scoring()), "semiglobal")
    pairs = align_pairs(records, targets, first, second, options)
    chosen = dict(zip(among, choose_occurrences([*among.values()], pairs), strict=True))
    return [constraint.spans or chosen[n] for n, constraint in enumerate(constraints)]


def panel_of(constraint: Constraint, size: int | None = None) -> list[int]:
    """The carriers that settle on a site together. The others then follow them."""
    return list(constraint.carriers[:: -(-len(constraint.carriers) // (size or PANEL_SIZE))])


def _candidates(
    constraints: Sequence[Constraint], record: Record, sequence: int, points: Ints
) -> Candidates:
    """`points` are the sequence's positions in each of its pairwise alignments."""
    carried = [number for number, c in enumerate(constraints) if sequence in c.targets]
    matches = locate(targets_in(constraints, sequence), record)
    candidates = {}
    for number, found in zip(carried, matches, strict=True):
        bound = points[:, 2 * number + 1 : 2 * number + 3].tolist()
        votes = Counter((start, end) for start, end in bound if start != ABSENT)
        # A pair may lack some of this sequence's constraints; the earliest occurrences always fit.
        earliest = found.starts_of(found.ends[0])[-1], found.ends[0]
        favourites = [span for span, _ in votes.most_common(MOST_CANDIDATES)]
        candidates[number] = list(dict.fromkeys([*favourites, earliest]))
    _keep_ordered(candidates)
    return candidates


def _keep_ordered(candidates: Candidates) -> None:
    """Drop the candidates that leave no room for the constraints before or after them."""
    earliest, latest = 0, np.inf
    for spans in candidates.values():
        spans[:] = [span for span in spans if span[0] >= earliest]
        earliest = min(end for _, end in spans)
    for spans in reversed(candidates.values()):
        spans[:] = [span for span in spans if span[1] <= latest]
        latest = max(start for start, _ in spans)


def _most_agreeing(
    options: dict[int, list[Span]], members: list[int], pairs: PairTable
) -> dict[int, Span]:
    """The choice of the panel's `members`, and of the other carriers that have one to make."""
    most = max(map(len, options.values()))
    if most == 1:
        return {}
    carriers = members + [k for k, spans in options.items() if len(spans) > 1 and k not in members]
    panel = np.arange(len(members))
    # support[carrier, its candidate, panel member, their candidate]
    support = np.zeros((len(carriers), most, len(panel), most), np.float32)
    for row, a in enumerate(carriers):
        for column, b in enumerate(members):
            if a != b:
                block = _agreement(pairs, a, options[a], b, options[b])
                support[row, : block.shape[0], column, : block.shape[1]] = block
    picks = _settle(support[panel])
    totals = support[:, :, np.arange(len(panel)), picks].sum(axis=2)
    chosen = totals.argmax(axis=1)
    chosen[panel] = picks
    return {sequence: options[sequence][k] for sequence, k in zip(carriers, chosen, strict=True)}


def _settle(support: NDArray[np.float32]) -> Ints:
    """Grow a choice from each candidate of the most central member, and keep the best.

    Padding has no support and comes last, so `argmax` never picks it.
    """
    members = np.arange(len(support))
    strength = support.sum(axis=(2, 3))
    order = np.argsort(-support.max(axis=(1, 3)).sum(axis=1), kind="stable")
    best, best_total = np.zeros(len(members), np.int64), -1.0
    for seed in np.flatnonzero(strength[order[0]]):
        picks = np.zeros(len(members), np.int64)
        picks[order[0]] = seed
        for step, member in enumerate([*order[1:], *order], 1):
            placed = order[:step]
            picks[member] = support[member][:, placed, picks[placed]].sum(axis=1).argmax()
        total = float(support[members, picks][:, members, picks].sum())
        if total > best_total:
            best, best_total = picks, total
    return best


def _agreement(
    pairs: PairTable, a: int, in_a: list[Span], b: int, in_b: list[Span]
) -> NDArray[np.float64]:
    """The share of residues that each two candidates have aligned, times the pair's identity."""
    if a > b:
        return _agreement(pairs, b, in_b, a, in_a).T
    index = pairs.index(a, b)
    states = pairs.paths.states(index)
    # Each span in terms of the aligned residue pairs that come before its two ends.
    x = (states[states != F] == M).nonzero()[0].searchsorted(in_a)
    y = (states[states != E] == M).nonzero()[0].searchsorted(in_b)
    shared = np.minimum.outer(x[:, 1], y[:, 1]) - np.maximum.outer(x[:, 0], y[:, 0])
    longer = np.maximum.outer([e - s for s, e in in_a], [e - s for s, e in in_b])
    return np.maximum(shared, 0) / longer * pairs.identities[index]
