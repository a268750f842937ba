"""How often a pattern matches by chance."""

import math

from recsa.motifs.prosite import Pattern
from recsa.sequences import COMPOSITION


def chance(pattern: Pattern, length: float) -> float:
    """The expected number of matches in a random protein of this length."""
    factors = [1 if pattern.at_begin or pattern.at_end else length]
    for element in pattern.elements:
        share = sum(COMPOSITION.get(letter, 0) for letter in element.letters)
        ways = sum(share**count for count in range(element.least, element.most + 1))
        factors.append(ways + (1 / length if element.instead else 0))
    return math.prod(factors)
