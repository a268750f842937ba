import random

import pytest

from recsa.engine.merging.progressive import cut_into_parts
from recsa.engine.trees.tree import Join


def random_tree(rng, leaves, spine):
    """`spine` is the chance that a join takes the result of the one before."""
    waiting, tree = list(range(leaves)), []
    while len(waiting) > 1:
        left = waiting.pop(-1 if rng.random() < spine else rng.randrange(len(waiting)))
        tree.append(Join(left, waiting.pop(rng.randrange(len(waiting))), 0))
        waiting.append(leaves + len(tree) - 1)
    return tree


@pytest.mark.parametrize("spine", [0, 0.5, 0.95])
def test_every_join_is_in_one_small_part_that_comes_before_its_parents(spine):
    rng = random.Random(1)
    for _ in range(50):
        leaves, size = rng.randint(2, 300), rng.randint(1, 20)
        tree = random_tree(rng, leaves, spine)
        nodes = list(range(leaves, leaves + rng.randint(1, len(tree))))
        parts = cut_into_parts(tree, nodes, size)
        assert sorted(node for part in parts for node in part.nodes) == nodes
        assert max(len(part.nodes) for part in parts) < 2 * size
        number_of = {node: k for k, part in enumerate(parts) for node in part.nodes}
        for node in nodes:
            for side in {*tree[node - leaves][:2]} & {*nodes}:
                assert number_of[node] in (number_of[side], parts[number_of[side]].above)
