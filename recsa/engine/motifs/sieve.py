"""Lays a library's patterns out for the kernel that finds their hits."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from io import BytesIO
from zipfile import BadZipFile

import numpy as np

from recsa import __version__
from recsa.core.sequences import ALPHABET, COMPOSITION, codes_of
from recsa.engine.motifs.expressions import Anchor, letter_bits
from recsa.engine.motifs.kernels.hits import (
    BEGIN,
    CODES,
    END,
    INSTEAD,
    LEAST,
    LETTERS,
    MOST,
    PATTERNS_A_VECTOR,
    WINDOW,
    Patterns,
    sieve_and_match,
)
from recsa.engine.motifs.prosite import Pattern, parse_pattern
from recsa.runtime.caches import cache_folder, keep
from recsa.runtime.compiled.arrays import Ints, aligned_empty

_ENDS = {None: 0, Anchor.BEGIN: BEGIN, Anchor.END: END}


class Sieve:
    def __init__(self, patterns: Sequence[str]) -> None:
        """From their texts. Parsing a library's takes longer than aligning a small family, so the
        result is kept between runs.
        """
        key = hashlib.sha256(repr((__version__, patterns)).encode()).hexdigest()[:32]
        try:
            with np.load(cache_folder() / f"sieve-{key}", allow_pickle=False) as kept:
                elements, starts, anchors, words = (kept[name] for name in Patterns._fields)
        except (OSError, ValueError, KeyError, EOFError, BadZipFile):
            elements, starts, anchors, words = arrays = _laid_out(
                list(map(parse_pattern, patterns))
            )
            np.savez(stored := BytesIO(), **arrays._asdict())
            with suppress(OSError):
                keep(cache_folder() / f"sieve-{key}", stored.getvalue())
        sieve = aligned_empty(words.shape, np.int64)
        sieve[:] = words
        self._patterns = Patterns(elements, starts, anchors, sieve)

    def hits(self, sequences: Sequence[str]) -> Ints:
        """Rows of sequence, pattern, start and end, in that order. No hit crosses a stop."""
        padded = "*".join([*sequences, "*" * WINDOW])
        text = np.frombuffer(bytearray(codes_of(padded)), np.uint8)
        bounds = np.cumsum([0, *map(len, sequences)]) + np.arange(len(sequences) + 1)
        hits = np.empty((len(text), 4), np.int64)  # More would take a second scan.
        while (count := sieve_and_match(self._patterns, text, bounds, hits)) > len(hits):
            hits = np.empty((count, 4), np.int64)
        hits, stops = hits[:count], np.flatnonzero(text == ALPHABET.index("*"))
        before, within = stops.searchsorted(bounds[hits[:, 0], None] + hits[:, 2:]).T
        return hits[before == within]


def _laid_out(patterns: Sequence[Pattern]) -> Patterns:
    listed = [
        number
        for pattern in patterns
        for x in pattern.elements
        for number in (letter_bits(x.letters), x.least, x.most, _ENDS[x.instead])
    ]
    elements = np.array(listed, np.int64).reshape(-1, 4)
    starts = np.cumsum([0, *(len(pattern.elements) for pattern in patterns)])
    anchors = np.array([BEGIN * x.at_begin + END * x.at_end for x in patterns], np.int64)
    return Patterns(elements, starts, anchors, _as_bits(_windows(elements, starts)))


def _windows(elements: Ints, starts: Ints) -> Ints:
    """The letters of each pattern's rarest stretch of a fixed length; all letters after its end."""
    least = np.where(elements[:, INSTEAD], 0, elements[:, LEAST])
    patterns = np.arange(len(starts) - 1).repeat(np.diff(starts))
    frequencies = np.array([COMPOSITION.get(letter, 1e-4) for letter in ALPHABET])
    is_allowed = elements[:, LETTERS, None] >> np.arange(len(ALPHABET)) & 1
    rarity = -np.log(
        (is_allowed * frequencies).sum(axis=1)
    )  # OpenBLAS aborts where memory is short.
    stretches = patterns + np.cumsum(np.r_[0, least < elements[:, MOST]])[:-1]
    letters, rarity, patterns, stretches = (
        x.repeat(least) for x in (elements[:, LETTERS], rarity, patterns, stretches)
    )
    places = np.arange(len(letters))
    stops = np.minimum(places + WINDOW, stretches.searchsorted(stretches, "right"))
    before = np.r_[0, np.cumsum(rarity)]
    order = np.lexsort((before[places] - before[stops], patterns))
    best = order[np.diff(patterns[order], prepend=-1) > 0]
    windows, inside = np.full((len(starts) - 1, WINDOW), -1), best[:, None] + np.arange(WINDOW)
    windows[patterns[best]] = np.where(
        inside < stops[best, None], letters.take(inside, mode="clip"), -1
    )
    return windows


def _as_bits(windows: Ints) -> Ints:
    padded = np.pad(windows, [(0, -len(windows) % PATTERNS_A_VECTOR), (0, 0)])
    allowed = padded.reshape(-1, PATTERNS_A_VECTOR, WINDOW, 1) >> np.arange(CODES) & 1
    packed = np.packbits(allowed.astype(bool).transpose(0, 2, 3, 1), axis=3, bitorder="little")
    return np.ascontiguousarray(packed).view(np.int64).reshape(-1, 1, PATTERNS_A_VECTOR // 64)
