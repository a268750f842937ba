"""Tells a family's fragments from its whole sequences, and finds each fragment's relatives.

Two fragments need not overlap, and many of them blur the ends of a subalignment. So the whole
sequences are aligned first, and each fragment is then added beside its relatives.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from recsa.compiled.arrays import Ints
from recsa.multiple.latecomers import Latecomer
from recsa.pairwise.align import align_pairs
from recsa.pairwise.options import Options
from recsa.pairwise.parents import ParentFinder
from recsa.pairwise.results import all_pairs
from recsa.parallel import Workers
from recsa.sequences import Record

_FRAGMENT_LENGTH = 0.6
"""As a share of the whole sequences' length."""
_FEWEST_FRAGMENTS, _LEAST_SHARE = 50, 1 / 3
"""Fewer do little harm where the guide tree puts them."""
_SAMPLE_SIZE, _SAMPLE_CELLS = 20, 5e7
_END_TO_END, _PAIRS_END_TO_END = 0.7, 0.25
"""Short sequences are whole if this share of their pairs align over that share of their length."""
_PARENT_IDENTITY = 0.8
_RELATIVES = 6
_GOOD_SCORE = 0.7
"""A relative scores at least this share of what the best one does."""
_CANDIDATES, _SEARCH_CELLS = (32, 256), 2e10
_PAIRS_AT_ONCE = 2**16


def find_fragments(records: Sequence[Record], options: Options) -> Ints:
    """Those far shorter than the long ones, longest first, unless all cover the same stretch.

    Then they are one domain of a few longer proteins, and fragments are shorter still.
    """
    lengths = np.array([len(record) for record in records])
    short = np.argsort(-lengths, kind="stable")
    fewest = max(_FEWEST_FRAGMENTS, _LEAST_SHARE * len(records))
    while len(short) >= fewest:
        whole_length = lengths[short[max(len(short) // 100, 2)]]
        short = short[lengths[short] < _FRAGMENT_LENGTH * whole_length]
        if len(short) >= fewest and not _are_whole([records[k] for k in short], options):
            return short
    return short[:0]


def _are_whole(records: Sequence[Record], options: Options) -> bool:
    most = min(_SAMPLE_SIZE, max(int(_SAMPLE_CELLS**0.5 / max(len(records[0]), 1)), 2))
    sample = records[:: -(-len(records) // most)]
    pairs = align_pairs(sample, [], *all_pairs(len(sample)), options)
    longer = pairs.points[:, -1].max(axis=1)
    return bool(np.mean(pairs.aligned_residues >= _END_TO_END * longer) >= _PAIRS_END_TO_END)


def with_relatives(
    records: Sequence[Record],
    fragments: Ints,
    whole: Ints,
    word: int,
    options: Options,
    workers: Workers,
) -> list[Latecomer]:
    """A close parent, which may be an earlier fragment; or else whole ones that score best."""
    lengths = np.array([len(record) for record in records])
    turn = np.full(len(records), -1)
    turn[fragments] = np.arange(len(fragments))
    finder, found = ParentFinder(records, word, workers), dict[int, Latecomer]()
    # A fragment's twin is as long as itself, and of two twins only the later can follow the other.
    for least_lengths in (lengths[fragments] + 1, lengths[fragments]):
        close = finder.find(fragments, least_lengths, _PARENT_IDENTITY)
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
    affordable = int(np.clip(_SEARCH_CELLS / cells, *_CANDIDATES))
    candidates = whole[:: -(-len(whole) // affordable)]
    step = _PAIRS_AT_ONCE // len(candidates)
    for start in range(0, len(fragments), step):
        some = fragments[start : start + step]
        involved = [records[k] for k in (*some, *candidates)]
        first, second = np.divmod(np.arange(len(some) * len(candidates)), len(candidates))
        pairs = align_pairs(involved, [], first, len(some) + second, options)
        scores = pairs.paths.scores.reshape(len(some), -1)
        equal = (pairs.identities * pairs.aligned_residues).reshape(len(some), -1)
        for k, own, matched in zip(some.tolist(), scores, equal, strict=True):
            best = np.argsort(-own, kind="stable")[:_RELATIVES]
            good = best[own[best] >= _GOOD_SCORE * own[best[0]]]
            yield Latecomer(k, candidates[good].tolist(), matched[best[0]] / max(lengths[k], 1))
