"""Reads the occurrences of a pattern with ranges alike, where they can be read in several ways."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import product

import numpy as np

from recsa.core.flat import Pieces
from recsa.core.sequences import codes_of
from recsa.engine.motifs.expressions import letter_bits
from recsa.engine.motifs.prosite import Pattern
from recsa.runtime.compiled.arrays import Ints

Edges = tuple[int, ...]
"""Where each element starts and the last ends, from the start of an occurrence."""

_MOST_LAYOUTS = 4096
_ROUNDS = 2


def exact_readings(pattern: Pattern, words: Pieces) -> tuple[Ints, Ints]:
    """Every way to read each word of codes, the greediest first: its number, and the `Edges`.

    None are listed for a pattern that has too many ways.
    """
    codes, starts, lengths = words.values, words.starts, words.lengths
    allowed = np.array([letter_bits(element.letters) for element in pattern.elements], np.int32)
    numbers, edges = [np.empty(0, np.int64)], [np.empty((0, len(allowed) + 1), np.int64)]
    for length in np.unique(lengths).tolist():
        some = np.flatnonzero(lengths == length)
        letters = np.int32(1) << codes[starts[some, None] + np.arange(length)]
        for layout in _layouts(pattern).get(length, ()):
            numbers.append(some[(letters & allowed.repeat(layout)).all(axis=1)])
            edges.append(np.tile(np.cumsum([0, *layout]), (len(numbers[-1]), 1)))
    order = np.argsort(np.concatenate(numbers), kind="stable")
    return np.concatenate(numbers)[order], np.concatenate(edges)[order]


def read_alike(pattern: Pattern, words: Mapping[int, str]) -> dict[int, Edges]:
    """For those of the carriers' `words` that match exactly, the reading that the others support.

    A reading has more support the commoner its ranges' lengths and its fixed residues are.
    """
    carriers, options = list(words), defaultdict[int, list[Edges]](list)
    lengths = np.array([len(word) for word in words.values()], np.int64)
    codes = np.frombuffer(codes_of("".join(words.values())), np.uint8)
    numbers, edges = exact_readings(pattern, Pieces(codes, np.cumsum(lengths) - lengths, lengths))
    for number, reading in zip(numbers.tolist(), edges.tolist(), strict=True):
        options[carriers[number]].append(tuple(reading))
    chosen = {k: readings[0] for k, readings in options.items()}
    if len(numbers) == len(chosen):
        return chosen
    traits = {
        k: [[*_traits(pattern, words[k], x)] for x in readings] for k, readings in options.items()
    }
    weights = {k: [1 / len(readings)] * len(readings) for k, readings in traits.items()}
    for _ in range(_ROUNDS):
        seen: Counter[object] = Counter()
        for k, readings in traits.items():
            for reading, weight in zip(readings, weights[k], strict=True):
                seen.update(dict.fromkeys(reading, weight))
        for k, readings in traits.items():
            if len(readings) > 1:
                # Rounding hides the last bits, in which processors' logarithms differ.
                support = [
                    round(sum(math.log(1 + seen[x]) for x in reading), 6) for reading in readings
                ]
                best = support.index(max(support))
                chosen[k], weights[k] = options[k][best], [n == best for n in range(len(readings))]
    return chosen


def _traits(pattern: Pattern, word: str, edges: Edges) -> Iterator[object]:
    for number, element in enumerate(pattern.elements):
        piece = word[edges[number] : edges[number + 1]]
        if element.is_fixed:
            yield from ((number, at, letter) for at, letter in enumerate(piece))
        else:
            yield from ((number, len(piece)), (number, "<", piece[:1]), (number, ">", piece[-1:]))


@lru_cache(maxsize=64)
def _layouts(pattern: Pattern) -> dict[int, list[tuple[int, ...]]]:
    """By total length, the ways to give each element a length, the greediest first."""
    elements = pattern.elements
    lengths = [range(element.most, element.least - 1, -1) for element in elements]
    layouts = defaultdict(list)
    if not any(x.instead for x in elements) and math.prod(map(len, lengths)) <= _MOST_LAYOUTS:
        for layout in product(*lengths):
            layouts[sum(layout)].append(layout)
    return layouts
