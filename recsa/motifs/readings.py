"""Reads the occurrences of a pattern with ranges alike, where they can be read in several ways."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import accumulate, product

from recsa.motifs.prosite import Pattern

Edges = tuple[int, ...]
"""Where each element starts and the last ends, from the start of an occurrence."""

_MOST_LAYOUTS = 4096
_ROUNDS = 2


def exact_readings(pattern: Pattern, word: str) -> list[Edges]:
    """The greediest first. None are listed for a pattern that has too many ways."""
    return [edges for edges, regex in _layouts(pattern).get(len(word), ()) if regex.fullmatch(word)]


def read_alike(pattern: Pattern, words: Mapping[int, str]) -> dict[int, Edges]:
    """For those of the carriers' `words` that match exactly, the reading that the others support.

    A reading has more support the commoner its ranges' lengths and its fixed residues are.
    """
    options = {k: exact_readings(pattern, word) for k, word in words.items()}
    chosen = {k: own[0] for k, own in options.items() if own}
    if all(len(own) < 2 for own in options.values()):
        return chosen
    traits = {
        k: [[*_traits(pattern, words[k], x)] for x in own] for k, own in options.items() if own
    }
    shares = {k: [1 / len(own)] * len(own) for k, own in traits.items()}
    for _ in range(_ROUNDS):
        seen: Counter[object] = Counter()
        for k, own in traits.items():
            for reading, share in zip(own, shares[k], strict=True):
                seen.update(dict.fromkeys(reading, share))
        for k, own in traits.items():
            if len(own) > 1:
                # Rounding hides the last bits, in which processors' logarithms differ.
                support = [round(sum(math.log(1 + seen[x]) for x in reading), 6) for reading in own]
                best = support.index(max(support))
                chosen[k], shares[k] = options[k][best], [n == best for n in range(len(own))]
    return chosen


def _traits(pattern: Pattern, word: str, edges: Edges) -> Iterator[object]:
    for number, element in enumerate(pattern.elements):
        piece = word[edges[number] : edges[number + 1]]
        if element.is_fixed:
            yield from ((number, at, letter) for at, letter in enumerate(piece))
        else:
            yield from ((number, len(piece)), (number, "<", piece[:1]), (number, ">", piece[-1:]))


@lru_cache(maxsize=64)
def _layouts(pattern: Pattern) -> dict[int, list[tuple[Edges, re.Pattern[str]]]]:
    """By total length, the ways to give each element a length, the greediest first."""
    elements = pattern.elements
    lengths = [range(element.most, element.least - 1, -1) for element in elements]
    if any(x.instead for x in elements) or math.prod(map(len, lengths)) > _MOST_LAYOUTS:
        return {}
    layouts: dict[int, list[tuple[Edges, re.Pattern[str]]]] = {}
    for own in product(*lengths):
        regex = "".join(f"[{x.letters}]{{{n}}}" for x, n in zip(elements, own, strict=True))
        layouts.setdefault(sum(own), []).append(
            (tuple(accumulate(own, initial=0)), re.compile(regex))
        )
    return layouts
