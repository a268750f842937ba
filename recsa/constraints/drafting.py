"""Makes the draft that picking judges hits by. Beyond a panel, only their carriers are aligned."""

import zlib
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from recsa.compiled.arrays import ABSENT, Floats, Ints
from recsa.constraints.constants import (
    CARRIERS_IN_PANEL,
    LEAST_SKIPPED,
    PARENT_IDENTITY,
)
from recsa.constraints.draft import Draft
from recsa.constraints.labels import Labels
from recsa.merging.builder import Arrangement, Builder
from recsa.merging.kernels.groups import Group
from recsa.merging.kernels.joins import make_joins
from recsa.merging.progressive import joins_a_call
from recsa.merging.strategies import arrange
from recsa.merging.task import Task, free_pairs
from recsa.pairwise.options import Options
from recsa.pairwise.parents import ParentFinder
from recsa.parallel import Workers
from recsa.posteriors.model import with_context, without_learned_scores
from recsa.sequences import Record
from recsa.sizes import DRAFT_PANEL, MOST_ACCURATE_SEQUENCES, Shape, plan


def draft_of(
    records: Sequence[Record],
    carriers: Sequence[Collection[int]],
    labels: Labels,
    options: Options,
) -> Draft:
    """`carriers` has those of each pattern or profile. Others may get no columns."""
    return Draft(*_aligned(records, carriers, labels, options))


def _aligned(
    records: Sequence[Record],
    carriers: Sequence[Collection[int]],
    labels: Labels,
    options: Options,
) -> tuple[NDArray[np.int32], Floats, Ints]:
    """Each residue's column and confidence, and each sequence's length."""
    panel = np.array(_panel(records, carriers))
    strategy = plan(Shape.of([len(records[k]) for k in panel]), "auto")
    no_pairs = replace(free_pairs(records[:1], "fast", options), records=records)
    task = replace(
        Task.free(no_pairs, options), labels=labels.by_sequence, apart=labels.apart, is_draft=True
    )
    with Workers(options.threads) as workers:
        arranged = arrange(task.among(panel, strategy), workers)
        model = arranged.builder.aligner.model
        if len(records) > MOST_ACCURATE_SEQUENCES:  # The network would be most of their time.
            model = without_learned_scores(model)
        builder = Builder(task, model, np.ones(len(records)))
        columns, confidence = builder.forest
        for n, k in enumerate(panel):
            columns[builder.places(k)] = arranged.columns_of(n)
            confidence[builder.places(k)] = arranged.confidence[arranged.builder.places(n)]
        if len(others := np.setdiff1d(list(set[int]().union(*carriers)), panel)):
            _project(builder, others, panel, arranged, workers)
    bounds = builder.members.bounds
    between = bounds - 1
    return (
        np.delete(columns, between),
        np.delete(confidence.astype(np.float32), between),
        np.diff(bounds) - 1,
    )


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
    orphans = np.setdiff1d(np.r_[sequences, parents], np.r_[children, panel])
    joins = np.r_[np.c_[np.full(len(orphans), ~0), orphans], np.c_[parents, children]]
    whole = Group(with_context(model, arranged.subalignment), np.arange(arranged.width), len(panel))
    fixed = builder.aligner, builder.members, builder.forest, builder.stacked([whole])
    parts = np.split(joins, range(0, len(joins), joins_a_call(builder))[1:])
    list(workers.map(lambda part: make_joins(*fixed, part, True), parts))
    columns = builder.forest.parents
    for child in children[np.argsort(-lengths[children], kind="stable")].tolist():
        residues = columns[builder.places(child)]
        residues[:] = np.where(residues == ABSENT, ABSENT, columns[residues])
