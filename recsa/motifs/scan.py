"""Finds a library's patterns in sequences, a batch at a time."""

import logging
from bisect import bisect_right
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate, chain, islice
from typing import NamedTuple

from recsa.motifs.elements import greedy_hits
from recsa.motifs.library import Entry, Library
from recsa.motifs.positions import Track
from recsa.motifs.prosite import Pattern
from recsa.motifs.sieve import Sieve
from recsa.sequences import Record

_BATCH_RESIDUES = 2**19

_log = logging.getLogger("recsa")

_Found = list[tuple[int, int, int, int]]
"""For each hit: the sequence's index, the pattern's index, the start and the end."""


class Hit(NamedTuple):
    sequence: str
    entry: Entry
    start: int
    end: int
    residues: str


def scan(
    records: Iterable[Record], library: Library, *, include_frequent: bool = False, threads: int = 1
) -> Iterator[Hit]:
    """Hits by sequence, then in the library's order, then from left to right.

    PROSITE describes proteins, so DNA and RNA get no hits, and no hit crosses a stop.
    """
    entries = [entry for entry in library.entries if include_frequent or not entry.frequent]
    patterns = [entry.pattern for entry in entries]
    for batch, found in _scan_batches(patterns, _batches(records), threads):
        for index, number, start, end in found:
            record = batch[index]
            if "*" not in (residues := record.residues[start:end]):
                yield Hit(record.name, entries[number], start, end, residues)


def _batches(records: Iterable[Record]) -> Iterator[list[Record]]:
    batch, size, nucleic = [], 0, 0
    for record in records:
        if record.is_nucleic:
            nucleic += 1
            continue
        batch.append(record)
        size += len(record) + 1
        if size >= _BATCH_RESIDUES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
    if nucleic:
        _log.info("%d DNA or RNA sequences were not scanned", nucleic)


def _scan_batches(
    patterns: list[Pattern], batches: Iterator[list[Record]], threads: int
) -> Iterator[tuple[list[Record], _Found]]:
    # Much of the work holds the GIL, so workers are processes, which only a large input repays.
    first = list(islice(batches, 4 * threads if threads > 1 else 0))
    if len(first) < 4 * threads:
        yield from ((batch, _scan_batch(patterns, batch)) for batch in chain(first, batches))
        return
    from concurrent.futures import Future

    from recsa.processes import process_pool

    with process_pool(threads, _start_worker, patterns) as pool:
        running: deque[tuple[list[Record], Future[_Found]]] = deque()
        for batch in chain(first, batches):
            running.append((batch, pool.submit(_scan_in_worker, batch)))
            if len(running) > 2 * threads:
                oldest, future = running.popleft()
                yield oldest, future.result()
        yield from ((batch, future.result()) for batch, future in running)


_worker_patterns: list[Pattern] = []


def _start_worker(patterns: list[Pattern]) -> None:
    _worker_patterns[:] = patterns


def _scan_in_worker(records: Sequence[Record]) -> _Found:
    return _scan_batch(_worker_patterns, records)


def _scan_batch(patterns: list[Pattern], records: Sequence[Record]) -> _Found:
    """Sieve all sequences at once for each pattern, then resolve its hits in those that pass."""
    reach = max((pattern.longest for pattern in patterns), default=0)
    sieve = Sieve(" ".join(record.residues for record in records), reach)
    offsets = list(accumulate(len(record) + 1 for record in records[:-1]))
    track = cache(lambda index: Track(records[index].residues))
    found = []
    for number, pattern in enumerate(patterns):
        for index in {bisect_right(offsets, start) for start in sieve.starts(pattern)}:
            found += [(index, number, *hit) for hit in greedy_hits(pattern, track(index))]
    return sorted(found)
