"""What is to be aligned, and by which strategy."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from recsa.choices import STRATEGIES, check_choice
from recsa.compiled.arrays import Flags, Floats, Ints
from recsa.errors import RecsaError
from recsa.memory import usable_memory
from recsa.merging.constants import SAMPLE_CELLS, SAMPLE_SIZE
from recsa.merging.kernels.groups import NONE_APART
from recsa.pairwise.align import align_pairs
from recsa.pairwise.options import Options
from recsa.pairwise.results import PairTable, all_pairs
from recsa.posteriors.model import NO_OFFSETS
from recsa.sequences import Record
from recsa.sizes import Shape, format_bytes, peak_memory, plan
from recsa.trees.tree import Tree, pruned

_log = logging.getLogger("recsa")


@dataclass(frozen=True)
class Task:
    pairs: PairTable
    """The exact alignments of all pairs, or for `fast` of a sample."""
    strategy: str
    options: Options
    marks: Ints
    offsets: Ints
    """Where the constraints lie in each sequence, and where each block's marks start."""
    labels: Mapping[int, Floats]
    """For the sequences that have any: each residue's label, and the weight of that."""
    apart: Flags
    """By two profiles' numbers, whether their domains must not share columns."""
    given: Sequence[str] = ()
    """The rows that the first sequences must keep."""
    tree: Tree | None = None
    """In place of the strategy's guide tree."""
    is_draft: bool = False
    """A draft gets less work: fewer groups, and consistency alone."""
    shares: Mapping[int, Floats] = field(default_factory=dict)
    """For the sequences that have homologs: what those have at each residue; see `informed.py`."""

    @staticmethod
    def free(pairs: PairTable, options: Options) -> "Task":
        """For the fast strategy, without constraints or labels."""
        no_marks = np.empty((len(pairs.records), 0), np.int64)
        return Task(pairs, "fast", options, no_marks, NO_OFFSETS, {}, NONE_APART)

    @property
    def records(self) -> Sequence[Record]:
        return self.pairs.records

    def among(self, members: Ints, strategy: str | None = None) -> "Task":
        """For some ascending sequences, which include those with given rows."""
        pairs, listed = self.pairs.among(members), members.tolist()
        strategy = strategy or self.strategy
        if self.strategy == "fast":  # Its sample is not theirs.
            pairs = free_pairs(pairs.records, strategy, self.options)
        return replace(
            self,
            pairs=pairs,
            strategy=strategy,
            marks=self.marks[members],
            labels={n: self.labels[k] for n, k in enumerate(listed) if k in self.labels},
            shares={n: self.shares[k] for n, k in enumerate(listed) if k in self.shares},
            tree=self.tree and pruned(self.tree, listed),
        )


def sample_of(records: Sequence[Record]) -> Ints:
    """Evenly spread, and few enough to align all of their pairs."""
    mean = max(sum(map(len, records)) / len(records), 1)
    most = min(SAMPLE_SIZE, max(int(SAMPLE_CELLS**0.5 / mean), 2))
    return np.arange(0, len(records), -(-len(records) // most))


def free_pairs(records: Sequence[Record], strategy: str, options: Options) -> PairTable:
    """The strategy's pairs without constraints."""
    chosen = np.arange(len(records)) if strategy == "accurate" else sample_of(records)
    first, second = (chosen[side] for side in all_pairs(len(chosen)))
    return align_pairs(records, [], first, second, replace(options, mode="semiglobal"))


def choose_strategy(lengths: Sequence[int], asked: str, threads: int, limit: int | None) -> str:
    """`accurate` or `fast`. Threads can get a family refused, but change no choice."""
    check_choice("strategy", asked, STRATEGIES)
    shape, most = Shape.of(lengths), limit or usable_memory(threads)
    strategy = plan(shape, asked, most)
    if (needed := peak_memory(shape, strategy, threads)) > most:
        lighter = peak_memory(shape, "fast", 1)
        hint = ""
        if lighter <= most:
            hint = f"; the fast strategy on one thread needs {format_bytes(lighter)}"
        raise RecsaError(
            f"{shape.sequences:,} sequences of up to {shape.longest:,} residues need about"
            f" {format_bytes(needed)} of memory, over the limit of {format_bytes(most)}{hint}"
        )
    if strategy != plan(shape, asked):
        _log.warning(
            "the fast strategy is used, since the accurate one needs about %s of memory and the"
            " limit is %s; with more memory the alignment would differ",
            *map(format_bytes, (peak_memory(shape, "accurate", 1), most)),
        )
    return strategy
