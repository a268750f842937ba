"""How often a pattern matches by chance."""

import math
from collections.abc import Mapping

from recsa.core.sequences import COMPOSITION
from recsa.engine.motifs.prosite import Pattern


def chance(
    pattern: Pattern, length: float, composition: Mapping[str, float] = COMPOSITION
) -> float:
    """The expected number of matches in a random protein of this length."""
    factors = [1 if pattern.at_begin or pattern.at_end else length]
    for element in pattern.elements:
        share = sum(composition.get(letter, 0) for letter in element.letters)
        ways = sum(share**count for count in range(element.least, element.most + 1))
        factors.append(ways + (1 / length if element.instead else 0))
    return math.prod(factors)


def by_chance(carriers: int, expected: float) -> float:
    """The probability of this many or more, where so many are expected: Poisson's upper tail."""
    if carriers <= expected:
        return 1
    log_first = carriers * math.log(max(expected, 1e-300)) - expected - math.lgamma(carriers + 1)
    # Each further term is smaller by at least this factor.
    return math.exp(log_first) / (1 - expected / (carriers + 1))
