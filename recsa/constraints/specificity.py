"""How often a pattern matches by chance."""

import math

from recsa.motifs.prosite import Pattern

# The composition of UniProtKB/Swiss-Prot, in percent.
_COMPOSITION = {
    "A": 8.25, "C": 1.38, "D": 5.46, "E": 6.72, "F": 3.86, "G": 7.07, "H": 2.27,
    "I": 5.91, "K": 5.80, "L": 9.65, "M": 2.41, "N": 4.06, "P": 4.74, "Q": 3.93,
    "R": 5.53, "S": 6.65, "T": 5.36, "V": 6.86, "W": 1.10, "Y": 2.92,
}  # fmt: skip
_TOTAL = sum(_COMPOSITION.values())


def chance(pattern: Pattern, length: float) -> float:
    """The expected number of matches in a random protein of this length."""
    factors = [1 if pattern.at_begin or pattern.at_end else length]
    for element in pattern.elements:
        share = sum(_COMPOSITION.get(letter, 0) for letter in element.letters) / _TOTAL
        ways = sum(share**count for count in range(element.least, element.most + 1))
        factors.append(ways + (1 / length if element.instead else 0))
    return math.prod(factors)
