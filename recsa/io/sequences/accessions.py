"""The ids by which clustering tools refer to a sequence, where those are not its name."""

import re

_FIELD_OF_ID = {
    **dict.fromkeys(("sp|", "tr|", "gb|", "ref|", "pdb|", "bbs|", "lcl|", "cl|"), 1),
    **dict.fromkeys(("pir||", "prf||", "gnl|", "pat|"), 2),
    "gi|": 3,
}


def mmseqs_id(name: str) -> str:
    """
    >>> [mmseqs_id(x) for x in ("sp|P1|A_X", "gi|77|ref|NP_2.1|", "consensus_7", "ucp2", "plain")]
    ['P1', 'NP_2.1', '7', 'p2', 'plain']
    """
    rest = name.removeprefix("consensus_")
    if rest.startswith("uc"):  # It takes this for Uniclust's.
        return rest[2:].partition("|")[0]
    fields = rest.split("|")
    place = next((k for start, k in _FIELD_OF_ID.items() if rest.startswith(start)), len(fields))
    return fields[place] if place < len(fields) else rest


def orthofinder_id(name: str) -> str:
    return re.sub("[:,()]", "_", name)


def second_field(name: str) -> str:
    return name.split("|")[1] if "|" in name else name
