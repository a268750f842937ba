"""The ids by which clustering tools refer to a sequence, where those are not its name."""

import re
from collections import defaultdict
from collections.abc import Iterable

_FIELD_OF_ID = {
    **dict.fromkeys(("sp", "tr", "gb", "ref", "pdb", "bbs", "lcl", "cl"), 1),
    **dict.fromkeys(("pir", "prf", "gnl", "pat"), 2),
    "gi": 3,
}
_CD_HIT_LENGTH = 19


def mmseqs_id(name: str) -> str:
    """
    >>> [mmseqs_id(x) for x in ("sp|P1|A_X", "gnl|db|g7", "gi|77|ref|NP_2.1|", "plain")]
    ['P1', 'g7', 'NP_2.1', 'plain']
    """
    fields = name.removeprefix("consensus_").split("|")
    place = _FIELD_OF_ID.get(fields[0], len(fields))
    return fields[place] if place < len(fields) else name


def names_by_id(names: Iterable[str]) -> list[dict[str, list[str]]]:
    """For each way of shortening a name, the likeliest first: the names that give each id."""
    tables: list[dict[str, list[str]]] = [defaultdict(list) for _ in range(4)]
    for name in names:
        ids = (
            mmseqs_id(name),
            name.split("|")[1] if "|" in name else name,
            re.sub("[:,()]", "_", name),  # OrthoFinder
            name[:_CD_HIT_LENGTH],
        )
        for table, short in zip(tables, ids, strict=True):
            if short != name:
                table[short].append(name)
    return tables
