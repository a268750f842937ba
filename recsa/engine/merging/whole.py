"""Makes one alignment of several, each of which keeps its columns."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from recsa.core.rows import columns_of
from recsa.engine.merging.builder import Arrangement, Builder
from recsa.engine.merging.consistency import Assembly
from recsa.engine.merging.constants import DIRECT_SHARE
from recsa.engine.merging.links import Linked
from recsa.engine.merging.task import Task
from recsa.engine.trees.clustering import cluster
from recsa.engine.trees.spanning import spanning_guide_tree
from recsa.engine.trees.tree import sequence_weights
from recsa.runtime.parallel import Workers


def arrange_alignments(task: Task, sizes: Sequence[int], workers: Workers) -> Arrangement:
    """The task's given rows are alignments of so many rows each, one after another."""
    model = task.model()
    tree = spanning_guide_tree(task.records, model.word, workers)
    builder, groups = Builder(task, model, sequence_weights(tree)), []
    for first, stop in pairwise(accumulate(sizes, initial=0)):
        columns = list(map(columns_of, task.given[first:stop]))
        filled = np.unique(np.concatenate(columns))
        places = {first + k: filled.searchsorted(x) for k, x in enumerate(columns)}
        groups.append(builder.given(places, len(filled)))
    linked = Linked(builder, groups, workers)
    assembly = Assembly(linked, workers)
    assembly.merge(cluster(linked.distances), 0, DIRECT_SHARE)
    assembly.refine()
    return Arrangement(builder, *assembly.finish(builder), tree, np.empty(0, np.int64))
