"""Finds the members of a DNA or RNA family that are on the other strand, by their words."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from recsa.core.errors import listing
from recsa.core.messages import warn
from recsa.core.sequences import Record, are_nucleic

_PANEL = 100
"""So many members tell which words the family has."""
_WORDS_A_BASE, _WORD_LENGTHS = 25, (7, 12)
"""Words are so long that there are this many for each base of a member. The longest have a table
of 16 MB."""
_LEAST_DEVIATIONS, _LEAST_RATIO = 3.5, 2
"""A member's words must speak for the other strand beyond chance, and so many times as often.
Fitted on simulated families, so that random ones are hardly ever turned."""

_DIGITS = np.full(256, -1)
_DIGITS[list(b"ACGTU")] = 0, 1, 2, 3, 3

Words = NDArray[np.int64]
"""(2, words): each word as a number, and its reverse complement."""


def on_one_strand(
    records: Sequence[Record], given: Sequence[Record], may_turn: bool
) -> Sequence[Record]:
    """Warn of those on the other strand, and turn them if that is allowed."""
    if not (others := on_the_other_strand(records, given)):
        return records
    names = listing([record.name for record in others], len(others))
    if may_turn:
        warn(f"these were on the other strand, and are turned: {names}")
        return turned(records, others)
    warn(
        f"on the other strand, and so misaligned: {names}; --adjust-direction (in the config and"
        " in Python, adjust_direction) turns such sequences"
    )
    return records


def on_the_other_strand(records: Sequence[Record], given: Sequence[Record] = ()) -> list[Record]:
    """Of the `records`, against the `given` ones; or else against most, or the first of a tie."""
    everyone = [*given, *records] if given else records
    if len(everyone) < 2 or not are_nucleic(everyone):
        return []
    distinct, anchors = _longest_first(records), _longest_first(given)
    mean_length = sum(map(len, everyone)) / len(everyone)
    length = int(np.clip(math.ceil(math.log(_WORDS_A_BASE * mean_length, 4)), *_WORD_LENGTHS))
    counts, counted = np.zeros(4**length, np.uint8), dict[str, NDArray[np.int64]]()
    for bases in (anchors := _sample(anchors)):
        counts[_words(bases, length)[0]] += 1
    for bases in _sample(distinct):
        words = _words(bases, length)
        counted[bases] = words[int(_is_reversed(words, counts, len(anchors) + len(counted)))]
        counts[counted[bases]] += 1
    # The first ones were judged by few others. Now each is judged by all but itself.
    verdicts = {}
    for bases in distinct:
        words = _words(bases, length)
        counts[counted.get(bases, [])] -= 1
        verdicts[bases] = _is_reversed(words, counts, len(anchors) + len(counted))
        if bases in counted:
            counts[words[int(verdicts[bases])]] += 1
    turns = np.array([verdicts[record.residues.upper()] for record in records], bool)
    if not given and 2 * turns.sum() + turns[0] > len(turns):
        turns = ~turns
    return list(compress(records, turns))


def turned(records: Sequence[Record], which: Iterable[Record]) -> list[Record]:
    """With the reverse complement in place of some."""
    from Bio.Seq import reverse_complement, reverse_complement_rna

    def turn(record: Record) -> Record:
        other = reverse_complement_rna if "U" in record.residues.upper() else reverse_complement
        return replace(record, residues=other(record.residues), spelling=other(record.spelling))

    names = {record.name for record in which}
    return [turn(record) if record.name in names else record for record in records]


def _longest_first(records: Sequence[Record]) -> list[str]:
    return sorted({record.residues.upper() for record in records}, key=lambda x: (-len(x), x))


def _sample(sequences: list[str]) -> list[str]:
    return sequences[:: len(sequences) // _PANEL + 1]


def _words(bases: str, length: int) -> Words:
    """The distinct ones that have no ambiguous base."""
    digits = _DIGITS[np.frombuffer(bases.encode(), np.uint8)]
    if len(digits) < length:
        return np.empty((2, 0), np.int64)
    windows = np.lib.stride_tricks.sliding_window_view(digits, length)
    powers = 4 ** np.arange(length)
    windows = windows[windows.min(axis=1) >= 0]
    forward, firsts = np.unique(windows @ powers, return_index=True)
    return np.array([forward, (3 - windows[firsts]) @ powers[::-1]])


def _is_reversed(words: Words, counts: NDArray[np.uint8], members: int) -> bool:
    """A sign test: each word votes for the strand on which more members have it.

    A word that no more have than chance explains, by three standard deviations, has no vote.
    """
    by_chance = members * words.shape[1] / len(counts)
    found = counts[words]
    as_it_is, other = found * (found > by_chance + 3 * math.sqrt(by_chance))
    stay, turn = int((as_it_is > other).sum()), int((as_it_is < other).sum())
    return turn > _LEAST_RATIO * stay and turn - stay >= _LEAST_DEVIATIONS * math.sqrt(turn + stay)
