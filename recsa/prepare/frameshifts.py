"""Finds where a broken gene leaves its frame: it should read like its family, and have no stops."""

from collections.abc import Collection, Container

_WORD, _MOST_PROTEINS = 4, 12
"""With so few proteins, a wrong frame has about one of their words in forty by chance."""
_STOP_COST, _SHIFT_COST = 3, 5
"""In codons that lie in a word of the family. One stop is likelier than a shift, and two are
not."""


def words_of(proteins: Collection[str]) -> set[str]:
    sample = sorted(set(proteins))[:: len(set(proteins)) // _MOST_PROTEINS + 1]
    return {x[at : at + _WORD] for x in sample for at in range(len(x) - _WORD + 1)}


def best_codons(residues: str, words: Container[str]) -> list[int]:
    """Where the codons start. One that is followed after one or two bases is a shift.

    `residues` has the amino acid of the codon at each base, or `*`. Of equally good shifts the last
    is taken, so that a gene which is only cut short keeps its frame.
    """
    size = len(residues)
    gains = [-_STOP_COST * (residue == "*") for residue in residues]
    for start in range(size):
        word = slice(start, start + 3 * _WORD, 3)
        if residues[word] in words:
            gains[word] = [1] * _WORD
    best, steps = [0] * (size + 3), [3] * size
    for start in reversed(range(size)):
        best[start] = gains[start] + best[start + 3]
        for step in (2, 1) if start + 3 <= size else ():
            if best[start + step] - _SHIFT_COST > best[start]:
                best[start], steps[start] = best[start + step] - _SHIFT_COST, step
    starts = [0]
    while (start := starts[-1] + steps[starts[-1]]) < size:
        starts.append(start)
    return starts
