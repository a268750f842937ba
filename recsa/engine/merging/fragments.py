"""Tells a family's fragments from its whole sequences, and finds each fragment's relatives.

Two fragments need not overlap, and many of them blur the ends of a subalignment. So the whole
sequences are aligned first, and each fragment is then added beside its relatives.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from recsa.core.sequences import Record
from recsa.engine.merging.constants import (
    END_TO_END,
    FEWEST_FRAGMENTS,
    FRAGMENT_LENGTH,
    GOOD_SCORE,
    LEAST_FRAGMENT_SHARE,
    PAIRS_END_TO_END,
    PARENT_IDENTITY,
    RELATIVES,
    SEARCH_CANDIDATES,
    SEARCH_CELLS,
)
from recsa.engine.merging.latecomers import Latecomer
from recsa.engine.merging.task import Task, free_pairs
from recsa.engine.pairwise.align import align_pairs
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.parents import ParentFinder
from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.parallel import Workers

_PAIRS_AT_ONCE = 2**16


def find_fragments(task: Task) -> Ints:
    """Those far shorter than the long ones, longest first, unless all cover the same stretch.

    Then they are one domain of a few longer proteins, and fragments are shorter still. A given
    tree or row leaves nothing to decide.
    """
    lengths = task.records.lengths
    short = np.argsort(-lengths, kind="stable")
    fewest = max(FEWEST_FRAGMENTS, LEAST_FRAGMENT_SHARE * len(lengths))
    while len(short) >= fewest and not task.tree:
        whole_length = lengths[short[max(len(short) // 100, 2)]]
        short = short[lengths[short] < FRAGMENT_LENGTH * whole_length]
        if len(short) >= fewest and not _are_whole(task.records.among(short), task.options):
            return short[short >= len(task.given)]
    return short[:0]


def _are_whole(records: Sequence[Record], options: Options) -> bool:
    pairs = free_pairs(records, "fast", options)
    longer = pairs.points[:, -1].max(axis=1)
    return bool(np.mean(pairs.aligned_residues >= END_TO_END * longer) >= PAIRS_END_TO_END)


def with_relatives(
    task: Task, fragments: Ints, whole: Ints, word: int, workers: Workers
) -> list[Latecomer]:
    """A close parent, which may be an earlier fragment; or else whole ones that score best."""
    records, options = task.records, replace(task.options, mode="semiglobal")
    lengths = records.lengths
    turn = np.full(len(records), -1)
    turn[fragments] = np.arange(len(fragments))
    finder, found = ParentFinder(records, word, workers), dict[int, Latecomer]()
    # A fragment's twin is as long as itself, and of two twins only the later can follow the other.
    for least_lengths in (lengths[fragments] + 1, lengths[fragments]):
        close = finder.find(fragments, least_lengths, PARENT_IDENTITY)
        for k, parent, identity in zip(*(x.tolist() for x in close), strict=True):
            if turn[parent] < turn[k] and (k not in found or identity > found[k].identity):
                found[k] = Latecomer(k, [parent], identity)
    orphans = np.setdiff1d(fragments, list(found))
    found |= {x.sequence: x for x in _by_score(records, orphans, whole, lengths, options)}
    return [found[k] for k in fragments.tolist()]


def _by_score(
    records: Sequence[Record], fragments: Ints, whole: Ints, lengths: Ints, options: Options
) -> Iterator[Latecomer]:
    cells = max(lengths[fragments].sum() * lengths[whole].mean(), 1)
    affordable = int(np.clip(SEARCH_CELLS / cells, *SEARCH_CANDIDATES))
    candidates = whole[:: -(-len(whole) // affordable)]
    step = _PAIRS_AT_ONCE // len(candidates)
    for start in range(0, len(fragments), step):
        some = fragments[start : start + step]
        involved = [records[k] for k in (*some, *candidates)]
        first, second = np.divmod(np.arange(len(some) * len(candidates)), len(candidates))
        pairs = align_pairs(involved, [], first, len(some) + second, options)
        scores = pairs.paths.scores.reshape(len(some), -1)
        equal = (pairs.identities * pairs.aligned_residues).reshape(len(some), -1)
        for k, its_scores, matched in zip(some.tolist(), scores, equal, strict=True):
            best = np.argsort(-its_scores, kind="stable")[:RELATIVES]
            good = best[its_scores[best] >= GOOD_SCORE * its_scores[best[0]]]
            yield Latecomer(k, candidates[good].tolist(), matched[best[0]] / max(lengths[k], 1))
