"""Makes one alignment of several, each of which keeps its columns."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from recsa.merging.builder import Arrangement, Builder
from recsa.merging.consistency import Assembly
from recsa.merging.constants import DIRECT_SHARE
from recsa.merging.links import Linked
from recsa.merging.task import Task
from recsa.parallel import Workers
from recsa.posteriors.model import model_for
from recsa.rows import columns_of
from recsa.trees.clustering import cluster
from recsa.trees.spanning import spanning_guide_tree
from recsa.trees.tree import sequence_weights


def arrange_alignments(
    task: Task, alignments: Sequence[Sequence[str]], workers: Workers
) -> Arrangement:
    """The task's sequences are the rows of these, one alignment after another."""
    options, identity = task.options, task.pairs.median_identity()
    model = model_for(options.scoring, task.records, identity, learned=options.learned_scores)
    tree = spanning_guide_tree(task.records, model.word, workers)
    builder, groups = Builder(task, model, sequence_weights(tree)), []
    for first, rows in zip(accumulate(map(len, alignments), initial=0), alignments, strict=False):
        columns = list(map(columns_of, rows))
        filled = np.unique(np.concatenate(columns))
        places = {first + k: filled.searchsorted(x) for k, x in enumerate(columns)}
        groups.append(builder.given(places, len(filled)))
    linked = Linked(builder, groups, workers)
    assembly = Assembly(linked, workers)
    assembly.merge(cluster(linked.distances), 0, DIRECT_SHARE)
    assembly.refine()
    return Arrangement(builder, *assembly.finish(builder), tree, np.empty(0, np.int64))
