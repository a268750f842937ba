"""Finds the longer sequence that a fragment or a short isoform is most like: its *parent*."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recsa.core.sequences import Record
from recsa.engine.pairwise.corpus import concatenate
from recsa.engine.pairwise.kernels.words import file_words, find_parents
from recsa.runtime.compiled.arrays import Ints
from recsa.runtime.parallel import Workers

PROTEIN_WORD, NUCLEIC_WORD = 5, 11
"""The lengths of words that unrelated sequences rarely share."""

_LEAST_MATCHED = 12
_CHUNK = 512


class Parents(NamedTuple):
    children: Ints
    parents: Ints
    identities: NDArray[np.float64]
    """The share of each child's residues that its parent has too."""


class ParentFinder:
    def __init__(self, records: Sequence[Record], word: int, workers: Workers) -> None:
        self._text, self._bounds = concatenate(records)
        self._lengths, self._word, self._workers = np.diff(self._bounds) - 1, word, workers
        longest_first = np.argsort(-self._lengths, kind="stable")
        self._filed = file_words(self._text, self._bounds, longest_first, word)

    def find(self, sequences: Ints, least_lengths: Ints, least_identity: float) -> Parents:
        """For those of `sequences` that have a parent of their least length or more."""

        def search(some: Ints) -> Ints:
            asked = sequences[some], least_lengths[some]
            return find_parents(self._text, self._bounds, self._filed, self._word, *asked)

        chunks = np.split(np.arange(len(sequences)), range(_CHUNK, len(sequences), _CHUNK))
        parents, matched = np.concatenate([*self._workers.map(search, chunks)]).T
        found = matched >= np.maximum(least_identity * self._lengths[sequences], _LEAST_MATCHED)
        children = sequences[found]
        return Parents(children, parents[found], matched[found] / self._lengths[children])
