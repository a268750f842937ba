"""Gathers a pattern's matches into sites: the places in a draft at which they stand together."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from recsa.core.members import Sequences
from recsa.core.sequences import Span
from recsa.engine.constraints.constants import AFFORDABLE, HAS_ITS_OWN
from recsa.engine.constraints.draft import Draft
from recsa.engine.constraints.readings import Readings
from recsa.engine.motifs.hits import Matches
from recsa.engine.motifs.motif import Motif
from recsa.engine.motifs.occurrences import Occurrences
from recsa.engine.motifs.targets import target_of, tolerance
from recsa.engine.pairwise.chains import spans_in
from recsa.runtime.compiled.arrays import ABSENT, Flags


class PatternSite(NamedTuple):
    columns: Span
    members: Occurrences


def matching_spans(motif: Motif, hits: Matches, records: Sequences, mismatches: int) -> Matches:
    """The hits, the other matches that ranges allow, and the near matches."""
    allowed = tolerance(motif, mismatches)
    if not allowed and not (motif.pattern and not all(x.is_fixed for x in motif.pattern.elements)):
        return hits
    searched = np.arange(len(records)) if allowed else hits.sequences
    others = spans_in(target_of(motif, allowed), records.text, records.bounds, searched)
    listed, size = np.concatenate([hits.listed, others]), records.lengths.max() + 1
    keys = (listed[:, 0] * size + listed[:, 1]) * size + listed[:, 2]
    return Matches(listed[np.sort(np.unique(keys, return_index=True)[1])])


def pattern_sites(readings: Readings, draft: Draft, *, is_signature: bool) -> Iterator[PatternSite]:
    """The best supported first. Each gathers around one reading, and leaves no other at its place.

    A sequence joins with the reading that the draft has there, or nearly. A match from elsewhere
    joins if the draft is so unsure that it can afford the move, and has it with no other match.
    A *signature*, which most of the family has, outweighs what fewer share: so its first site also
    takes the matches of those that have their domains in another order. But one that surely has
    its own copy at the site keeps that, even if the pattern misses it.
    """
    sequences, (starts, lasts) = readings.sequences, readings.residues[:, [0, -1]].T
    is_exact, is_left = readings.mismatches == 0, np.ones(len(sequences), bool)
    can_lead = is_exact & (readings.columns != ABSENT).all(axis=1)
    while (can_lead & is_left).any():
        columns = readings.columns[np.where(can_lead & is_left, readings.support, -1).argmax()]
        is_here = ((columns[0] <= readings.columns) & (readings.columns <= columns[-1])).any(axis=1)
        agreement = readings.agreement(columns)
        is_near = is_left & np.where(is_exact, is_here | (readings.support == 0), agreement > 0.5)
        costs, marks = np.full(len(sequences), np.inf), readings.residues
        costs[is_near] = draft.moving_costs(sequences[is_near], marks[is_near], columns, 0)
        if is_signature:
            is_adrift = is_exact & _is_at_no_other_copy(readings, is_here)
            span = int(columns[0]), int(columns[-1]) + 1
            afar = np.flatnonzero(is_adrift & ~is_here)
            is_adrift[afar] = draft.sureness_of_each(sequences[afar], span) < HAS_ITS_OWN
            depth = max(
                draft.depths[columns].min(), len(set(sequences[is_here | is_adrift].tolist()))
            )
            costs[is_adrift] = draft.moving_costs(
                sequences[is_adrift], marks[is_adrift], columns, depth
            )
        fit = np.flatnonzero(costs <= AFFORDABLE)
        chosen = readings.best_by_sequence(
            fit, readings.mismatches[fit], costs[fit], -agreement[fit]
        )
        yield PatternSite(
            (int(columns[0]), int(columns[-1]) + 1),
            readings.occurrences(chosen),
        )
        taken = np.full((2, sequences.max() + 1), ABSENT)
        taken[:, sequences[chosen]] = starts[chosen], lasts[chosen]
        is_left &= ~is_here & ((lasts < taken[0, sequences]) | (taken[1, sequences] < starts))
        is_signature = False


def _is_at_no_other_copy(readings: Readings, is_here: Flags) -> Flags:
    """Whether a reading stands where no sequence with a reading here has another one."""
    has_one_here = np.isin(readings.sequences, readings.sequences[is_here])
    is_at_theirs = np.isin(readings.columns, readings.columns[has_one_here]).any(axis=1)
    return np.asarray(~is_at_theirs)


def with_other_hits(hits: Matches, sites: Sequence[PatternSite]) -> list[int]:
    """The sequences with a hit that is at none of the sites."""
    (sequences, starts, ends), is_free = hits.listed.T, np.ones(len(hits.listed), bool)
    for site in sites:
        bound = site.members.spans.copied(np.arange(len(sequences)), sequences)
        rows, (firsts, stops) = bound.sequences, bound.rows.T
        is_free[rows] &= (stops <= starts[rows]) | (ends[rows] <= firsts)
    return list(np.unique(sequences[is_free]).tolist())
