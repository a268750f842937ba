"""Finds each member's relatives with HMMER's phmmer, in one pass over a database."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from pyhmmer import easel, plan7

from recsa.homologs.constants import (
    BY_CHANCE,
    COVERED_IDENTITY,
    ENOUGH_HITS,
    FILTERS,
    MOST_BIAS,
    MOST_QUERY_RESIDUES,
    POOL_CHUNK,
    SIMPLE_BITS,
    SIMPLE_WINDOW,
)
from recsa.homologs.relatives import Relative
from recsa.parallel import Workers
from recsa.profiles.hmms import LONGEST_TARGET, digital
from recsa.sequences import GAP, Record

AMINO = easel.Alphabet.amino()

Block = Any
"""HMMER's `DigitalSequenceBlock`."""


class _Found(NamedTuple):
    relatives: list[Relative]
    sequences: list[Any]


def find_relatives(
    records: Sequence[Record], database: Iterable[Block], threads: int
) -> dict[int, list[Relative]]:
    """Only some members search the database. The others search what those have found."""
    members = [digital(str(k), _masked(record)) for k, record in enumerate(records)]
    queries = {k: _profile_of(x) for k, x in enumerate(members) if len(x) <= LONGEST_TARGET}
    with Workers(threads) as workers:
        leaders = _leaders(
            queries, easel.DigitalSequenceBlock(AMINO, map(members.__getitem__, queries))
        )
        found = _search({k: queries.pop(k) for k in leaders}, database, workers)
        # The leaders take turns, so that a member which has enough early has some of each one's.
        turns = sorted((turn, k) for k in found for turn in range(len(found[k].sequences)))
        pool = list({x.name: x for x in (found[k].sequences[turn] for turn, k in turns)}.values())
        chunks = (pool[at : at + POOL_CHUNK] for at in range(0, len(pool), POOL_CHUNK))
        found |= _search(queries, (easel.DigitalSequenceBlock(AMINO, x) for x in chunks), workers)
    return {k: some.relatives for k, some in sorted(found.items()) if some.relatives}


def _masked(record: Record) -> str:
    """With X for its stretches of low complexity, which are alike in unrelated proteins."""
    if len(record) < SIMPLE_WINDOW:
        return record.residues
    windows = np.lib.stride_tricks.sliding_window_view(
        np.frombuffer(record.codes, np.uint8), SIMPLE_WINDOW
    )
    shares = (windows[:, :, None] == windows[:, None, :]).mean(axis=2)
    is_simple = (-np.log2(shares).mean(axis=1)).round(6) <= SIMPLE_BITS
    is_masked = np.convolve(is_simple, np.ones(SIMPLE_WINDOW)) > 0
    return "".join(
        "X" if hidden else x for x, hidden in zip(record.residues, is_masked, strict=True)
    )


def _profile_of(member: Any) -> Any:
    return plan7.Builder(AMINO).build(member, plan7.Background(AMINO))[2]


def _leaders(queries: Mapping[int, Any], members: Block) -> list[int]:
    """As many as can be afforded, the shortest first, and none that an earlier one is much like."""
    leaders, covered, residues = [], set[int](), 0
    for k in sorted(queries, key=lambda k: queries[k].M):
        if k not in covered and (residues := residues + queries[k].M) <= MOST_QUERY_RESIDUES:
            leaders.append(k)
            covered |= {
                int(x.name) for x in _hits(queries[k], members) if x.identity >= COVERED_IDENTITY
            }
    return leaders


def _search(
    queries: Mapping[int, Any], blocks: Iterable[Block], workers: Workers
) -> dict[int, _Found]:
    """A query stops once it has enough, since aligning the hits is most of the time in a large
    family.
    """
    found = {k: _Found([], []) for k in queries}
    for block in blocks if queries else ():
        active = [k for k in queries if len(found[k].relatives) < ENOUGH_HITS]
        if not active:
            break
        searched = workers.map(partial(_all_hits, block=block), [queries[k] for k in active])
        for k, hits in zip(active, searched, strict=True):
            found[k].relatives.extend(hits)
            if names := {hit.name for hit in hits}:
                found[k].sequences.extend(x for x in block if x.name in names)
    return found


def _all_hits(query: Any, block: Block) -> list[Relative]:
    return list(_hits(query, block))


def _hits(query: Any, block: Block) -> Iterator[Relative]:
    """A size of 1 makes each E-value a probability, whatever else the database holds."""
    f1, f2, f3 = FILTERS
    pipeline = plan7.Pipeline(AMINO, Z=1, domZ=1, E=BY_CHANCE, domE=BY_CHANCE, F1=f1, F2=f2, F3=f3)
    for hit in pipeline.search_hmm(query, block).reported:
        row, same = np.full(query.M, ord(GAP), np.uint8), 0
        # Where repeats let several pieces align with one stretch of the member, the best one does.
        for domain in sorted(hit.domains.reported, key=lambda domain: -domain.score):
            alignment = domain.alignment
            stretch = slice(alignment.hmm_from - 1, alignment.hmm_to)
            if domain.bias <= MOST_BIAS * domain.score and (row[stretch] == ord(GAP)).all():
                ours, theirs = (
                    np.frombuffer(x.upper().encode(), np.uint8)
                    for x in (alignment.hmm_sequence, alignment.target_sequence)
                )
                is_inserted = ours == ord(".")
                goes_before = np.r_[is_inserted[1:], False] & (theirs >= ord("A"))
                row[stretch] = (theirs + (ord("a") - ord("A")) * goes_before)[~is_inserted]
                same += int((ours == theirs).sum())
        if aligned := int((row != ord(GAP)).sum()):
            yield Relative(hit.name, row.tobytes().decode(), same / aligned, round(hit.score, 1))
