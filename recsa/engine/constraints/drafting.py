"""Makes the draft that picking judges hits by. Beyond a panel, only their carriers are aligned."""

import zlib
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from recsa.core.members import Sequences
from recsa.engine.constraints.constants import CARRIERS_IN_PANEL, LEAST_SKIPPED, PARENT_IDENTITY
from recsa.engine.constraints.draft import Draft
from recsa.engine.merging.builder import Arrangement, Builder
from recsa.engine.merging.kernels.groups import Group
from recsa.engine.merging.kernels.joins import make_joins
from recsa.engine.merging.progressive import joins_a_call
from recsa.engine.merging.strategies import arrange
from recsa.engine.merging.task import Task, free_pairs
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.parents import ParentFinder, Parents
from recsa.engine.posteriors.evidence import Evidence
from recsa.engine.posteriors.model import with_learned_scores, without_learned_scores
from recsa.engine.sizes import DRAFT_PANEL, MOST_ACCURATE_SEQUENCES, Shape, plan
from recsa.runtime.compiled.arrays import ABSENT, Flags, Floats, Ints
from recsa.runtime.parallel import Workers


def draft_of(
    records: Sequences,
    carriers: Sequence[Collection[int]],
    evidence: Evidence,
    apart: Flags,
    options: Options,
    *,
    is_refined: bool = False,
) -> Draft:
    """`carriers` has those of each pattern or profile. Others may get no columns."""
    listed = [np.fromiter(some, np.int64) for some in carriers]
    panel, is_other = _panel(records, listed), np.zeros(len(records), bool)
    is_other[np.concatenate(listed)], is_other[panel] = True, False
    no_pairs = replace(free_pairs(records[:1], "fast", options), records=records)
    task = replace(Task.free(no_pairs, options, evidence), apart=apart, is_draft=not is_refined)
    return Draft(*_aligned(task, panel, np.flatnonzero(is_other)))


def _aligned(task: Task, panel: Ints, others: Ints) -> tuple[NDArray[np.int32], Floats, Ints]:
    """Each residue's column and confidence, and the sequences' bounds."""
    strategy = plan(Shape.of(task.records.lengths[panel].tolist()), "auto")
    with Workers(task.options.threads) as workers:
        arranged = arrange(task.among(panel, strategy), workers)
        model = arranged.builder.aligner.model
        if len(task.records) > MOST_ACCURATE_SEQUENCES:  # The network would be most of their time.
            model = without_learned_scores(model)
        # The index of words is as large as the forest, and is freed before that is made.
        parents = _parents_of(others, task.records, model.word, workers)
        builder = Builder(task, model, np.ones(len(task.records)))
        columns, confidence = builder.forest
        for n, k in enumerate(panel):
            columns[builder.places(k)] = arranged.columns_of(n)
            confidence[builder.places(k)] = arranged.confidence[arranged.builder.places(n)]
        if len(others):
            _project(builder, others, parents, panel, arranged, workers)
    return columns, confidence, builder.members.bounds


def _panel(records: Sequences, carriers: Sequence[Ints]) -> Ints:
    """A sample that depends on the sequences' residues alone."""
    if len(records) <= DRAFT_PANEL:
        return np.arange(len(records))
    starts, stops = records.bounds[:-1].tolist(), (records.bounds[1:] - 1).tolist()
    codes = map(records.text.data.__getitem__, map(slice, starts, stops))
    lots = np.fromiter(map(zlib.crc32, codes), np.int64)

    def drawn(some: Ints, count: int) -> Ints:
        return some[np.argsort(lots[some], kind="stable")[: max(count, 0)]]

    chosen = np.unique(np.concatenate([drawn(some, CARRIERS_IN_PANEL) for some in carriers]))
    others = np.delete(np.arange(len(records)), chosen)
    return np.union1d(chosen, drawn(others, DRAFT_PANEL - len(chosen)))


def _parents_of(sequences: Ints, records: Sequences, word: int, workers: Workers) -> Parents:
    if not len(sequences):
        return Parents(sequences, sequences, np.empty(0))
    least_lengths = records.lengths[sequences] + LEAST_SKIPPED
    return ParentFinder(records, word, workers).find(sequences, least_lengths, PARENT_IDENTITY)


def _project(
    builder: Builder,
    sequences: Ints,
    found: Parents,
    panel: Ints,
    arranged: Arrangement,
    workers: Workers,
) -> None:
    """Put the columns of further sequences in the panel's alignment into the builder's forest.

    An isoform or a fragment follows its parent, which tells its copy of a repeat.
    """
    model, lengths = builder.aligner.model, np.diff(builder.members.bounds) - 1
    children, parents, _ = found
    # Those without a parent follow the panel's alignment, which is numbered after the sequences.
    is_orphan = np.zeros(len(lengths), bool)
    is_orphan[np.r_[sequences, parents]], is_orphan[np.r_[children, panel]] = True, False
    orphans = np.flatnonzero(is_orphan)
    leaders = np.concatenate([np.full(len(orphans), len(lengths)), parents])
    joins = np.column_stack([leaders, np.concatenate([orphans, children])])
    subalignment = with_learned_scores(model, arranged.subalignment)
    whole = builder.stacked([Group(subalignment, np.arange(arranged.width), len(panel))])

    def follow(some: Ints) -> None:
        make_joins(builder.aligner, builder.members, builder.forest, whole, some, True)

    step = joins_a_call(builder)
    list(workers.map(follow, [joins[k : k + step] for k in range(0, len(joins), step)]))
    # A child has its parent's residues for columns so far. Parents are longer, and so come first.
    columns = builder.forest.parents
    for child in children[np.argsort(-lengths[children], kind="stable")].tolist():
        residues = columns[builder.places(child)]
        residues[:] = np.where(residues == ABSENT, ABSENT, columns[residues])
