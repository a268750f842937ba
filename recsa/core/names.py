"""What a sequence's name tells: the protein that it is a part of, and the ids that it goes by."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import count
from typing import NamedTuple

from recsa.core.errors import RecsaError, listing
from recsa.core.sequences import Record

_RANGE = re.compile(r"(\d{1,9})[-\u2013](\d{1,9})")


class Part(NamedTuple):
    whole: str
    first: int
    last: int


def stated_part(name: str) -> Part | None:
    """What a name like ``a/11-50`` says. Other programs know only the hyphen there."""
    whole, _, numbers = name.rpartition("/")
    found = stated_range(numbers) if whole and numbers.isascii() else None
    return Part(whole, *found) if found else None


def stated_range(text: str) -> tuple[int, int] | None:
    """The two numbers of ``11-50``. Word processors write its hyphen as a dash."""
    found = _RANGE.fullmatch(text)
    return (int(found[1]), int(found[2])) if found else None


def origin_of(name: str, length: int) -> tuple[str, int]:
    """The whole protein's name, and the number of the first residue: 11 for ``a/11-50``.

    >>> origin_of("a/11-50", 40), origin_of("a/11-50", 39)
    (('a', 11), ('a/11-50', 1))
    """
    part = stated_part(name)
    return (part.whole, part.first) if part and part.last - part.first + 1 == length else (name, 1)


def first_number(record: Record) -> int:
    return origin_of(record.name, len(record))[1]


def protein_of(record: Record) -> str:
    """The name of the whole protein."""
    return origin_of(record.name, len(record))[0]


def ids_of(record: Record) -> list[str]:
    """Its protein's name; then for one like ``sp|P00698|LYSC_CHICK``, UniProt's two ids."""
    whole = protein_of(record)
    return [whole, *(whole.split("|")[1:3] if whole.startswith(("sp|", "tr|")) else [])]


def free_name(
    name: str, is_taken: Callable[[str], bool], mark: str = "_", longest_stem: int | None = None
) -> str:
    """The name itself, or else the first that is free of NAME_2, NAME_3 and so on."""
    numbered = (f"{name[:longest_stem]}{mark}{k}" for k in count(2))
    return next(x for x in numbered if not is_taken(x)) if is_taken(name) else name


class Directory:
    """Finds members by their names, by their proteins' names, or by either of UniProt's ids."""

    def __init__(self, records: Sequence[Record]) -> None:
        self._records, self._by_id = records, defaultdict[str, list[int]](list)
        self._by_name = {record.name: k for k, record in enumerate(records)}

    def find(self, wanted: str) -> list[int]:
        """Several, if they are parts of one protein."""
        if wanted in self._by_name:
            return [self._by_name[wanted]]
        for k in range(0 if self._by_id else len(self._records)):
            for name in set(ids_of(self._records[k])):
                self._by_id[name].append(k)
        found = self._by_id.get(wanted, [])
        if len(proteins := dict.fromkeys(protein_of(self._records[k]) for k in found)) > 1:
            raise RecsaError(f"{wanted} is ambiguous: it fits {listing(list(proteins))}")
        return found


def find_reference(name: str | None, records: Sequence[Record]) -> int | None:
    if not name:
        return None
    if not (found := Directory(records).find(name)):
        raise RecsaError(f"the family has no sequence {name!r} to be the query or reference")
    if len(found) > 1:
        rows = listing([records[k].name for k in found], 20)
        raise RecsaError(f"the reference {name} fits {len(found)} rows: {rows}. Which is it?")
    return found[0]
