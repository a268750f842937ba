"""Finds a library's patterns in sequences."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import accumulate
from multiprocessing import get_context
from typing import NamedTuple

from recsa.motifs.elements import greedy_hits, start_positions
from recsa.motifs.library import Entry, Library
from recsa.motifs.positions import SEPARATOR, Track, members
from recsa.sequences import Record

_BATCH_RESIDUES = 100_000


class Hit(NamedTuple):
    sequence: str
    entry: Entry
    start: int
    end: int
    residues: str


def scan(
    records: Sequence[Record], library: Library, *, include_frequent: bool = False, threads: int = 1
) -> Iterator[Hit]:
    """Hits by sequence, then in the library's order, then from left to right."""
    entries = [entry for entry in library.entries if include_frequent or not entry.frequent]
    batches = list(_batches(records))
    for batch, found in zip(batches, _scan_batches(entries, batches, threads), strict=True):
        for index, number, start, end in found:
            record = batch[index]
            yield Hit(record.name, entries[number], start, end, record.residues[start:end])


def _batches(records: Sequence[Record]) -> Iterator[Sequence[Record]]:
    first = size = 0
    for stop, record in enumerate(records, 1):
        size += len(record) + 1
        if size >= _BATCH_RESIDUES or stop == len(records):
            yield records[first:stop]
            first, size = stop, 0


def _scan_batches(
    entries: list[Entry], batches: list[Sequence[Record]], threads: int
) -> Iterator[list[tuple[int, int, int, int]]]:
    work = partial(_scan_batch, entries)
    workers = min(threads, len(batches))
    if workers <= 1:
        yield from map(work, batches)
        return
    # Arithmetic on Python integers holds the GIL, so the workers are processes.
    with ProcessPoolExecutor(workers, mp_context=get_context("spawn")) as pool:
        yield from pool.map(work, batches)


def _scan_batch(entries: list[Entry], records: Sequence[Record]) -> list[tuple[int, int, int, int]]:
    """Try each pattern on all sequences at once, then resolve its hits in those that match."""
    joined = Track(SEPARATOR.join(record.residues for record in records))
    tracks = [Track(record.residues) for record in records]
    offsets = list(accumulate(len(record) + 1 for record in records))
    found = []
    for number, entry in enumerate(entries):
        starts = members(start_positions(entry.pattern, joined))
        for index in {bisect_right(offsets, start) for start in starts}:
            found += [(index, number, *hit) for hit in greedy_hits(entry.pattern, tracks[index])]
    return sorted(found)
