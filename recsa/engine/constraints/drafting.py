"""Makes the draft that picking judges hits by. Beyond a panel, only their carriers are aligned."""

import zlib
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from recsa.core.sequences import Record
from recsa.engine.constraints.constants import CARRIERS_IN_PANEL, LEAST_SKIPPED, PARENT_IDENTITY
from recsa.engine.constraints.draft import Draft
from recsa.engine.merging.builder import Arrangement, Builder
from recsa.engine.merging.kernels.groups import Group
from recsa.engine.merging.kernels.joins import make_joins
from recsa.engine.merging.progressive import joins_a_call
from recsa.engine.merging.strategies import arrange
from recsa.engine.merging.task import Task, free_pairs
from recsa.engine.pairwise.options import Options
from recsa.engine.pairwise.parents import ParentFinder
from recsa.engine.posteriors.evidence import Evidence
from recsa.engine.posteriors.model import with_learned_scores, without_learned_scores
from recsa.engine.sizes import DRAFT_PANEL, MOST_ACCURATE_SEQUENCES, Shape, plan
from recsa.runtime.compiled.arrays import ABSENT, Flags, Floats, Ints
from recsa.runtime.parallel import Workers


def draft_of(
    records: Sequence[Record],
    carriers: Sequence[Collection[int]],
    evidence: Evidence,
    apart: Flags,
    options: Options,
    *,
    is_refined: bool = False,
) -> Draft:
    """`carriers` has those of each pattern or profile. Others may get no columns."""
    panel = np.array(_panel(records, carriers))
    others = np.setdiff1d(list(set[int]().union(*carriers)), panel)
    no_pairs = replace(free_pairs(records[:1], "fast", options), records=records)
    task = replace(Task.free(no_pairs, options, evidence), apart=apart, is_draft=not is_refined)
    return Draft(*_aligned(task, panel, others))


def _aligned(task: Task, panel: Ints, others: Ints) -> tuple[NDArray[np.int32], Floats, Ints]:
    """Each residue's column and confidence, and each sequence's length."""
    strategy = plan(Shape.of([len(task.records[k]) for k in panel]), "auto")
    with Workers(task.options.threads) as workers:
        arranged = arrange(task.among(panel, strategy), workers)
        model = arranged.builder.aligner.model
        if len(task.records) > MOST_ACCURATE_SEQUENCES:  # The network would be most of their time.
            model = without_learned_scores(model)
        builder = Builder(task, model, np.ones(len(task.records)))
        columns, confidence = builder.forest
        for n, k in enumerate(panel):
            columns[builder.places(k)] = arranged.columns_of(n)
            confidence[builder.places(k)] = arranged.confidence[arranged.builder.places(n)]
        if len(others):
            _project(builder, others, panel, arranged, workers)
    bounds = builder.members.bounds
    separators, lengths = bounds - 1, np.diff(bounds) - 1
    sure = np.delete(confidence.astype(np.float32), separators)
    return np.delete(columns, separators), sure, lengths


def _panel(records: Sequence[Record], carriers: Sequence[Collection[int]]) -> list[int]:
    """A sample that depends on the sequences' residues alone."""
    if len(records) <= DRAFT_PANEL:
        return list(range(len(records)))
    rank = [zlib.crc32(record.codes) for record in records].__getitem__
    chosen = {k for some in carriers for k in sorted(some, key=rank)[:CARRIERS_IN_PANEL]}
    others = sorted(set(range(len(records))) - chosen, key=rank)
    return sorted([*chosen, *others[: max(DRAFT_PANEL - len(chosen), 0)]])


def _project(
    builder: Builder, sequences: Ints, panel: Ints, arranged: Arrangement, workers: Workers
) -> None:
    """Put the columns of further sequences in the panel's alignment into the builder's forest.

    An isoform or a fragment follows its parent, which tells its copy of a repeat.
    """
    model, lengths = builder.aligner.model, np.diff(builder.members.bounds) - 1
    finder = ParentFinder(builder.records, model.word, workers)
    children, parents, _ = finder.find(
        sequences, lengths[sequences] + LEAST_SKIPPED, PARENT_IDENTITY
    )
    # Those without a parent follow the panel's alignment, which is numbered after the sequences.
    orphans = np.setdiff1d(np.union1d(sequences, parents), np.union1d(children, panel))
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
