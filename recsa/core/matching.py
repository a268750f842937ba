"""Aligns two versions of one protein, such as a database's sequence and a crystal's.

Either may have mutations, tags, a fusion partner or missing loops. The PyMOL script carries the
code below as it stands, so that uses nothing but the standard library.
"""

from bisect import bisect_left
from typing import Any

JUMP_COST = 6
"""An equal residue scores 1 and a different one -1. Leaving a diagonal costs this much, however far
the jump goes. Two proteins of 500 residues share a longer word by chance once in 1,400 times."""
SAME_PROTEIN = 12
"""Unrelated proteins stay under this score."""


def matching_residues(ours: str, theirs: str) -> dict[int, int]:
    """For each of our positions that is aligned, theirs. Empty, if they are different proteins.

    This is the best chain of stretches without gaps. An X of theirs fits anything for nothing.
    """
    if ours == theirs:
        return {at: at for at in range(len(ours))}
    places: dict[str, list[int]] = {}
    known_before = [0]
    for j, letter in enumerate(theirs):
        known_before.append(known_before[-1] + (letter != "X"))
        if letter != "X":
            places.setdefault(letter, []).append(j)

    # A chain is (score, diagonal, first, last, the chain before), of its last stretch in `theirs`.
    empty: Any = (0, 0, 0, 0, None)
    by_diagonal: dict[int, Any] = {}
    best_before = [empty] * (len(theirs) + 1)
    for i, letter in enumerate(ours):
        for j in reversed(places.get(letter, [])):
            before = best_before[j] if best_before[j][0] > JUMP_COST else empty
            chain = (max(before[0] - JUMP_COST, 0) + 1, j - i, j, j, before)
            if j - i in by_diagonal:
                score, _, first, last, earlier = by_diagonal[j - i]
                score += 1 - (known_before[j] - known_before[last + 1])
                chain = (score, j - i, first, j, earlier) if score > chain[0] else chain
            by_diagonal[j - i] = chain
            if chain[0] > best_before[j + 1][0]:
                stop = bisect_left(best_before, chain[0], j + 1, key=lambda x: x[0])
                best_before[j + 1 : stop] = [chain] * (stop - j - 1)

    chain, matches = best_before[-1], {}
    if chain[0] < max(min(SAME_PROTEIN, len(ours) - 2, known_before[-1] - 2), JUMP_COST):
        return {}
    while chain is not empty:
        _, diagonal, first, last, chain = chain
        matches.update({j - diagonal: j for j in range(first, last + 1)})
    return dict(sorted(matches.items()))
