"""Guide trees in Newick format."""

import re
from collections.abc import Sequence

from recsa.multiple.tree import Tree

_PLAIN = re.compile(r"[A-Za-z0-9.|/-]+")


def format_newick(tree: Tree, names: Sequence[str]) -> str:
    """Names are quoted where a reader could change them; unquoted, `_` would mean a space."""
    nodes = {k: (_label(name), 0.0) for k, name in enumerate(names)}
    for node, join in enumerate(tree, len(names)):
        children = (nodes.pop(child) for child in (join.left, join.right))
        branches = ",".join(f"{text}:{join.height - height:.5f}" for text, height in children)
        nodes[node] = f"({branches})", join.height
    ((text, _),) = nodes.values()
    return f"{text};\n"


def _label(name: str) -> str:
    return name if _PLAIN.fullmatch(name) else "'" + name.replace("'", "''") + "'"
