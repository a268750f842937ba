"""The ways to pick one occurrence of every motif, in order, in a sequence.

A *chain* lists the sequence's first position, each motif's start and end, and its last position.
"""

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from recsa.core.flat import AT_ONCE
from recsa.core.sequences import Span
from recsa.engine.motifs.automaton import Automaton
from recsa.engine.motifs.expressions import letter_bits
from recsa.engine.motifs.targets import Target
from recsa.engine.pairwise.corpus import Corpus
from recsa.engine.pairwise.kernels.occurrences import TOO_MANY, Machine, list_occurrences
from recsa.runtime.compiled.arrays import Codes, Ints

MAX_CHAINS = 256

Chain = tuple[int, ...]


def list_spans(target: Target, codes: bytes) -> list[Span] | None:
    """All occurrences in a sequence; None if they are too many to list."""
    if target.span:
        return [target.span]
    text, edges = np.frombuffer(bytearray(codes), np.uint8), np.array([[0, len(codes)]])
    counts, found = np.empty(1, np.int64), np.empty((MAX_CHAINS, 2), np.int64)
    list_occurrences(_machine(target.automaton), text, edges, MAX_CHAINS, counts, found)
    if counts[0] == TOO_MANY:
        return None
    return [(start, end) for start, end in found[: counts[0]].tolist()]


def spans_in(target: Target, text: Codes, bounds: Ints, sequences: Ints) -> Ints:
    """Rows of sequence, start and end, for those of some sequences that `list_spans` would list."""
    edges = np.column_stack([bounds[sequences], bounds[sequences + 1] - 1])
    counts, found = np.empty(len(edges), np.int64), np.empty((AT_ONCE, 2), np.int64)
    machine, parts, done = _machine(target.automaton), [found[:0]], 0
    while done < len(edges):
        more = list_occurrences(machine, text, edges[done:], MAX_CHAINS, counts[done:], found)
        parts.append(found[: counts[done : done + more].clip(min=0).sum()].copy())
        done += more
    return np.column_stack([sequences.repeat(counts.clip(min=0)), np.concatenate(parts)])


def list_chains(corpus: Corpus, sequence: int, targets: Sequence[Target]) -> list[Chain]:
    """All chains of a sequence; an empty list if there are none, or too many to list."""
    begin, end = int(corpus.begins[sequence]), int(corpus.ends[sequence])
    codes = corpus.text[begin:end].tobytes()
    chains: list[Chain] = [(begin,)]
    for target in targets:
        spans = list_spans(target, codes) or ()
        edges = sorted((begin + stop, begin + start) for start, stop in spans)
        reached = [chain[-1] for chain in chains]
        fitting = [bisect_right(reached, start) for _, start in edges]
        if not 0 < sum(fitting) <= MAX_CHAINS:
            return []
        chains = [
            (*chain, start, stop)
            for (stop, start), usable in zip(edges, fitting, strict=True)
            for chain in chains[:usable]
        ]
    return [(*chain, end) for chain in chains]


class Chains:
    """The chains of every sequence of a corpus. `counts` is 0 where they are not listed."""

    def __init__(self, corpus: Corpus, targets: Sequence[Sequence[Target]]) -> None:
        listed = [list_chains(corpus, k, own) for k, own in enumerate(targets)]
        self.counts = np.array([len(chains) for chains in listed])
        self.offsets = np.cumsum(self.counts) - self.counts
        rows = [chain for chains in listed for chain in chains]
        self.positions = np.array(rows, np.int64).reshape(len(rows), 2 * len(targets[0]) + 2)

    def points(self, first: Ints, second: Ints, a: Ints | int = 0, b: Ints | int = 0) -> Ints:
        """The points of chain `a` of the sequences `first` against chain `b` of `second`."""
        sides = self.offsets[first] + a, self.offsets[second] + b
        return np.stack([self.positions[side] for side in sides], axis=2)


@lru_cache(maxsize=256)
def _machine(automaton: Automaton) -> Machine:
    edges = [edge for leaving in automaton.successors for edge in leaving]
    accepts = [
        (q in automaton.finals) + (q in automaton.finals_at_end) for q in range(automaton.size)
    ]
    return Machine(
        np.cumsum([0, *map(len, automaton.successors)]),
        np.array([target for target, _ in edges], np.int64),
        np.array([letter_bits(letters) for _, letters in edges], np.int64),
        np.array(accepts, np.int64),
        automaton.begin_state,
    )
