"""The numbers that people give to a sequence's residues, and how they write them."""

import os
import re
from collections.abc import Iterable, Sequence

from recsa.core.errors import RecsaError
from recsa.core.names import first_number
from recsa.core.sequences import NO_NUMBER, Number, Record, Span

NUMBER = r"-?[0-9]{1,9}[A-Za-z]?"
_STRETCH = re.compile(f"({NUMBER})(?:[-\u2013]({NUMBER}))?")
SITE_LIKE = r"(?:p\.\(?)?[A-Za-z]{0,3}-?[0-9][\w*=?)\u2013-]*+"
"""What may be meant for a position, a range or a variant."""
_SITES = re.compile(rf"{SITE_LIKE}(?:[\s,;]++{SITE_LIKE})*+[\s,;]*")

Stretch = tuple[Number, Number]
"""The numbers of a first and a last residue."""


def parse_number(text: str) -> Number:
    """Of text that is a `NUMBER`."""
    return int(text) if text[-1].isdigit() else f"{int(text[:-1])}{text[-1].upper()}"


def parse_stretch(text: str) -> Stretch | None:
    """
    >>> [parse_stretch(x) for x in ("11-50", "-3-184a", "7", "seven")]
    [(11, 50), (-3, '184A'), (7, 7), None]
    """
    found = _STRETCH.fullmatch(text)
    return (parse_number(found[1]), parse_number(found[2] or found[1])) if found else None


def parse_place(text: str) -> tuple[str, Stretch] | None:
    """Of NAME:START-END or NAME:POSITION."""
    name, _, numbers = text.rpartition(":")
    stretch = parse_stretch(numbers)
    return (name, stretch) if name and stretch else None


def is_list_of_sites(text: str) -> bool:
    """Whether this is one like K72,R175H, and not a file's name."""
    return bool(_SITES.fullmatch(text)) and not os.path.lexists(text)


def numbers_of(record: Record) -> Sequence[Number]:
    """Its own; or else they count from 1, or from the START of a name NAME/START-END."""
    first = first_number(record)
    return record.numbers or range(first, first + len(record))


def own_numbers(records: Iterable[Record]) -> dict[str, Sequence[Number]]:
    return {record.name: record.numbers for record in records if record.numbers}


def span_of(stretch: Stretch, numbers: Sequence[Number], name: str) -> Span:
    """Where a stretch lies among the `numbers` of the sequence with this `name`."""
    first, last = stretch
    if first in numbers and last in numbers:
        start, end = numbers.index(first), len(numbers) - numbers[::-1].index(last)
        if start < end:
            return start, end
    raise RecsaError(f"{name} has no residues {first} to {last}; it has {extent_of(numbers)}")


def is_round(number: Number) -> bool:
    """Whether a ruler shows it."""
    return isinstance(number, int) and number % 10 == 0


def extent_of(numbers: Sequence[Number]) -> str:
    given = [x for x in numbers if x != NO_NUMBER]
    return f"{given[0]} to {given[-1]}" if given else "none"
