"""Many short lists in one flat array, so that NumPy can work on all of them at once."""

from abc import abstractmethod
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, Self, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

Value = TypeVar("Value")
Ints = NDArray[np.int64]

AT_ONCE = 2**18
"""So many values make a chunk: few enough for the processor's cache, and many beside Python's
share of the work."""


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """The numbers of several ranges, one after another.

    >>> ranges(np.array([5, 0]), np.array([2, 3])).tolist()
    [5, 6, 0, 1, 2]
    """
    return np.arange(lengths.sum()) + (starts - (np.cumsum(lengths) - lengths)).repeat(lengths)


def chunks(lengths: Ints) -> list[slice]:
    """Of lists of these lengths: runs that have about `AT_ONCE` values together."""
    totals = np.cumsum(lengths)
    cuts = totals.searchsorted(np.arange(AT_ONCE, totals[-1] if len(totals) else 0, AT_ONCE))
    return [slice(*edges) for edges in pairwise(sorted({0, *cuts.tolist(), len(lengths)}))]


def first_from(values: NDArray[Any], lows: Ints, highs: Ints, wanted: Ints | int) -> Ints:
    """In each of some ascending stretches of `values`, the first place with the `wanted` value or a
    greater one; or else the stretch's end.
    """
    while (is_open := lows < highs).any():
        middles = (lows + highs) // 2
        is_less = is_open & (values[middles] < wanted)
        lows, highs = np.where(is_less, middles + 1, lows), np.where(is_less, highs, middles)
    return lows


class Lazy(Sequence[Value]):
    """A sequence whose items are made when they are asked for."""

    @abstractmethod
    def _item(self, k: int) -> Value: ...

    @overload
    def __getitem__(self, k: int) -> Value: ...
    @overload
    def __getitem__(self, k: slice) -> list[Value]: ...
    def __getitem__(self, k: int | slice) -> Value | list[Value]:
        chosen = range(len(self))[k]
        return list(map(self._item, chosen)) if isinstance(chosen, range) else self._item(chosen)

    def __iter__(self) -> Iterator[Value]:
        return map(self._item, range(len(self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)


class Pieces(Lazy[NDArray[Any]]):
    """Stretches of one array."""

    def __init__(self, values: NDArray[Any], starts: Ints, lengths: Ints) -> None:
        self.values, self.starts, self.lengths = values, starts, lengths

    @staticmethod
    def of(arrays: Sequence[NDArray[Any]]) -> "Pieces":
        if isinstance(arrays, Pieces):
            return arrays
        lengths = np.array(list(map(len, arrays)), np.int64)
        return Pieces(np.concatenate(arrays), np.cumsum(lengths) - lengths, lengths)

    def __len__(self) -> int:
        return len(self.starts)

    def _item(self, k: int) -> NDArray[Any]:
        return self.values[self.starts[k] : self.starts[k] + self.lengths[k]]

    def joined(self, some: slice | Ints) -> NDArray[Any]:
        return self.values[ranges(self.starts[some], self.lengths[some])]


class BySequence(Mapping[int, Value]):
    """A row of numbers for each of some ascending sequences. A subclass gives it a meaning."""

    def __init__(self, sequences: Ints, rows: Ints) -> None:
        self.sequences, self.rows = sequences, rows

    @abstractmethod
    def _value(self, row: list[int]) -> Value: ...

    def among(self, sequences: Ints) -> Self:
        """Those of some ascending sequences that it has."""
        is_kept = np.isin(self.sequences, sequences)
        return type(self)(self.sequences[is_kept], self.rows[is_kept])

    def copied(self, sequences: Ints, originals: Ints) -> Self:
        """For other `sequences`, the rows of their `originals`, where it has those."""
        has_one = np.isin(originals, self.sequences)
        rows = self.rows[self.sequences.searchsorted(originals[has_one])]
        return type(self)(sequences[has_one], rows)

    @cached_property
    def _keys(self) -> list[int]:
        return list(self.sequences.tolist())

    def __len__(self) -> int:
        return len(self.sequences)

    def __iter__(self) -> Iterator[int]:
        return iter(self._keys)

    def __getitem__(self, sequence: int) -> Value:
        at = bisect_left(self._keys, sequence)
        if at == len(self._keys) or self._keys[at] != sequence:
            raise KeyError(sequence)
        return self._value(self.rows[at].tolist())

    def as_dict(self) -> dict[int, Value]:
        return dict(zip(self._keys, map(self._value, self.rows.tolist()), strict=True))


class Spans(BySequence[tuple[int, int]]):
    """A start and an end for each."""

    @staticmethod
    def of(spans: Mapping[int, tuple[int, int]]) -> "Spans":
        if isinstance(spans, Spans):
            return spans
        table = np.array([(k, *span) for k, span in sorted(spans.items())], np.int64).reshape(-1, 3)
        return Spans(table[:, 0], table[:, 1:])

    def _value(self, row: list[int]) -> tuple[int, int]:
        return row[0], row[1]
