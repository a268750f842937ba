"""What is to be aligned, and by which strategy."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from recsa.core.errors import RecsaError
from recsa.core.members import Sequences
from recsa.core.messages import warn
from recsa.core.scoring import is_for_bases
from recsa.core.sequences import Record
from recsa.engine.merging.constants import SAMPLE_CELLS, SAMPLE_SIZE
from recsa.engine.merging.kernels.groups import NONE_APART, SequenceMarks
from recsa.engine.pairwise.align import align_pairs
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.results import PairTable, all_pairs
from recsa.engine.posteriors.evidence import Evidence
from recsa.engine.posteriors.kernels.closeness import Model
from recsa.engine.posteriors.kernels.subalignments import PLAIN
from recsa.engine.posteriors.model import model_for
from recsa.engine.sizes import Shape, peak_memory, plan
from recsa.engine.trees.tree import Tree, pruned
from recsa.runtime.compiled.arrays import Flags, Ints
from recsa.runtime.memory import format_bytes, usable_memory


@dataclass(frozen=True)
class Task:
    pairs: PairTable
    """The exact alignments of all pairs, or for `fast` of a sample."""
    strategy: str
    options: Options
    marks: SequenceMarks
    offsets: Ints
    """Where the constraints lie in each sequence, and where each block's marks start."""
    evidence: Evidence
    apart: Flags
    """By two profiles' numbers, whether their domains must not share columns."""
    given: Sequence[str] = ()
    """The rows that the first sequences must keep."""
    tree: Tree | None = None
    """In place of the strategy's guide tree."""
    is_draft: bool = False
    """A draft gets less work: fewer groups, and consistency alone."""

    @staticmethod
    def free(pairs: PairTable, options: Options, evidence: Evidence) -> "Task":
        """For the fast strategy, without constraints."""
        no_marks = SequenceMarks.none(len(pairs.records))
        return Task(pairs, "fast", options, no_marks, PLAIN.offsets, evidence, NONE_APART)

    @cached_property
    def records(self) -> Sequences:
        return Sequences.of(self.pairs.records)

    def model(self) -> Model:
        # With homologs, even a family of a third identical residues is better taken for distant.
        has_homologs, options = bool(self.evidence.homologs), self.options
        identity = 0 if has_homologs else self.pairs.median_identity()
        model = model_for(options.scoring, self.records, identity, learned=options.learned_scores)
        return model._replace(uses_homologs=has_homologs)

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
            marks=self.marks._replace(rows=self.marks.rows[members]),
            evidence=self.evidence.among(listed),
            tree=self.tree and pruned(self.tree, listed),
        )


def sample_of(records: Sequence[Record]) -> Ints:
    """Evenly spread, and few enough to align all of their pairs."""
    mean = max(Sequences.of(records).lengths.sum() / len(records), 1)
    most = min(SAMPLE_SIZE, max(int(SAMPLE_CELLS**0.5 / mean), 2))
    return np.arange(0, len(records), -(-len(records) // most))


def free_pairs(records: Sequence[Record], strategy: str, options: Options) -> PairTable:
    """The strategy's pairs without constraints."""
    chosen = np.arange(len(records)) if strategy == "accurate" else sample_of(records)
    first, second = (chosen[side] for side in all_pairs(len(chosen)))
    return align_pairs(records, [], first, second, replace(options, mode="semiglobal"))


def choose_strategy(
    lengths: Sequence[int], asked: str, threads: int, limit: int | None, report_bytes: int = 0
) -> str:
    """`accurate` or `fast`. Threads and a report can get a family refused, but change no choice."""
    shape, most = Shape.of(lengths), limit or usable_memory(threads)
    strategy = plan(shape, asked, most)
    alone = peak_memory(shape, strategy, threads)
    least = peak_memory(shape, "fast", 1) + report_bytes
    if (needed := max(alone, least)) > most:
        hint = ""
        if alone <= most:
            hint = f"; without a page or a table of residues they need {format_bytes(alone)}"
        elif least <= most:
            hint = f"; the fast strategy on one thread needs {format_bytes(least)}"
        raise RecsaError(
            f"{shape.sequences:,} sequences of up to {shape.longest:,} residues need about"
            f" {format_bytes(needed)} of memory, over the limit of {format_bytes(most)}{hint}"
        )
    if strategy != plan(shape, asked):
        warn(
            "the fast strategy is used, since the accurate one needs about"
            f" {format_bytes(peak_memory(shape, 'accurate', 1))} of memory and the limit is"
            f" {format_bytes(most)}; with more memory the alignment would differ"
        )
    return strategy


def with_one_letter_a_base(pairs: PairTable, options: Options) -> PairTable:
    """T and U are one base, in words and identities too."""
    if not is_for_bases(options.scoring):
        return pairs
    records = [Record(x.name, x.residues.upper().replace("U", "T")) for x in pairs.records]
    return replace(pairs, records=records)
