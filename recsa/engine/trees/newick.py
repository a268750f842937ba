"""Guide trees as Newick text. Neither direction recurses, since guide trees can be very deep."""

import re
from collections.abc import Sequence

from recsa.core.errors import RecsaError, listing, quote
from recsa.core.messages import warn
from recsa.engine.trees.tree import Join, Tree, by_height

_PRUNED = -1
_PLAIN = re.compile(r"""[^\s()\[\]'":;,]+""")
_TOKEN = re.compile(r"\[[^\]]*\]|\s+|(?P<token>'(?:[^']|'')*'|[^\s()\[\]',:;]+|.)", re.DOTALL)


def format_newick(tree: Tree, names: Sequence[str]) -> str:
    """Names are quoted only where they must be, since IQ-TREE and FastTree keep the quotes."""
    heights = [0.0] * len(names) + [join.height for join in tree]
    pieces, stack = [], list[int | str]([len(heights) - 1])
    while stack:
        node = stack.pop()
        if isinstance(node, str):
            pieces.append(node)
        elif node < len(names):
            pieces.append(_label(names[node]))
        else:
            left, right, height = tree[node - len(names)]
            pieces.append("(")
            stack += (
                f":{height - heights[right]:.5f})",
                right,
                f":{height - heights[left]:.5f},",
                left,
            )
    return "".join(pieces) + ";\n"


def renamed_newick(text: str, names: Sequence[str], others: Sequence[str]) -> str:
    """A tree that `format_newick` wrote, with `others` in place of its `names`."""
    labels = dict(zip(map(_label, names), map(_label, others), strict=True))
    leaf = r"(?:^|(?<=[(,]))('(?:[^']|'')*'|[^()',:;]+)"
    return re.sub(leaf, lambda found: labels[found[1]], text)


def _label(name: str) -> str:
    return name if _PLAIN.fullmatch(name) else "'" + name.replace("'", "''") + "'"


def parse_newick(text: str, names: Sequence[str]) -> Tree:
    """The tree of `names`, without any further leaves. Several children join from left to right."""
    unused, leaves = {name: k for k, name in enumerate(names)}, dict[str, int]()
    tree: list[Join] = []
    # For each open bracket, its children so far: each with its own height and its branch's.
    levels: list[list[tuple[int, float, float]]] = [[]]
    before = "("
    for token in filter(None, (found["token"] for found in _TOKEN.finditer(text + ";"))):
        expects_node = before in ("(", ",")
        if token == "(" and expects_node:
            levels.append([])
        elif token not in "(),:;'[]" and before == ":":
            node, height, _ = levels[-1][-1]
            levels[-1][-1] = node, height, _length(token)
        elif token not in "(),:;'[]" and expects_node:
            levels[-1].append((_leaf(token, unused, leaves), 0, 1))
        elif token == ")" and not expects_node and len(levels) > 1:
            children = [x for x in levels.pop() if x[0] != _PRUNED] or [(_PRUNED, 0, 0)]
            node, height = children[0][0], max(below + branch for _, below, branch in children)
            for child, _, _ in children[1:]:
                tree.append(Join(node, child, height))
                node = len(names) + len(tree) - 1
            levels[-1].append((node, height if children[1:] else children[0][1], 1))
        elif token == ";" and not expects_node and len(levels) == len(levels[0]) == 1:
            break
        elif expects_node or not (token in ",:" or (before == ")" and token not in "();'[]")):
            raise RecsaError(
                f"this is not a Newick tree: {quote(token, 40)} follows {quote(before, 40)}"
            )
        before = token
    further = listing([name for name, node in leaves.items() if node == _PRUNED])
    if unused:
        others = f"; its leaves {further} are not in the family" if further else ""
        raise RecsaError(f"the tree lacks {listing(list(unused))}{others}")
    if further:
        warn(f"pruned the tree's leaves that are not in the family: {further}")
    return by_height(tree)


def _leaf(token: str, unused: dict[str, int], leaves: dict[str, int]) -> int:
    name = token[1:-1].replace("''", "'") if token.startswith("'") else token
    if leaves.get(name, _PRUNED) != _PRUNED:
        raise RecsaError(f"the leaf {quote(name)} is in the tree twice")
    leaves[name] = unused.pop(name, _PRUNED)
    return leaves[name]


def _length(token: str) -> float:
    try:
        length = float(token)
    except ValueError:
        length = float("nan")
    if not abs(length) < 1e30:
        raise RecsaError(f"{quote(token, 40)} is not a branch length")
    return max(length, 0)
