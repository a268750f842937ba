"""The domains that a head is trained on, each with its real flanks."""

import zlib
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from Bio.SeqIO.FastaIO import SimpleFastaParser

from domains import Domains
from recsa.core.sequences import ALPHABET

_LONGEST_DOMAIN, _LONGEST_FLANK = 350, 60
_WORD, _END_SLACK = 14, 12
"""A protein holds a domain if it has a word from each end. The slack passes over tags."""


class Flanked(NamedTuple):
    before: str
    domain: str
    after: str


def in_order_of_use(domains: Domains) -> list[str]:
    """Any first part of this list has many pairs, and a superfamily by the root of its size."""
    partners, superfamilies = defaultdict(set), defaultdict(list)
    for pair in domains.training + domains.held_out:
        if max(len(domains.codes[name]) for name in pair[:2]) <= _LONGEST_DOMAIN:
            partners[pair.a].add(pair.b)
            partners[pair.b].add(pair.a)
    for name in sorted(partners):
        superfamilies[tuple(domains.classes[name][:3])].append(name)
    turns = {}
    for superfamily, names in superfamilies.items():
        taken, start = set(), zlib.crc32(repr(superfamily).encode()) / 2**32
        while left := [name for name in names if name not in taken]:
            name = max(left, key=lambda x: (len(partners[x] & taken), len(partners[x])))
            # The first three come together, since one alone is in no pair.
            turns[name] = (max(len(taken) - 2, 0) + 2 * start) / len(names) ** 0.5
            taken.add(name)
    return sorted(turns, key=turns.__getitem__)


def with_flanks(domains: Domains, names: list[str], proteins: Path) -> dict[str, Flanked]:
    """Flanks come from the first of the `proteins` that holds the domain, if any does.

    A model's vectors tell how near a chain's end is. From bare domains a head would learn to align
    by that, which fails in whole proteins.
    """
    letters = {name: "".join(ALPHABET[code] for code in domains.codes[name]) for name in names}
    by_first_word, found = defaultdict(list), {}
    for name, domain in letters.items():
        by_first_word[domain[_END_SLACK : _END_SLACK + _WORD]].append(name)
    with proteins.open() as lines:
        for _, protein in SimpleFastaParser(lines):
            words = {protein[k : k + _WORD] for k in range(len(protein) - _WORD + 1)}
            for word in by_first_word.keys() & words:
                for name in (x for x in by_first_word[word] if x not in found):
                    if flanked := _flanked(letters[name], protein, protein.index(word)):
                        found[name] = flanked
    return {name: found.get(name, Flanked("", letters[name], "")) for name in names}


def _flanked(domain: str, protein: str, first_word: int) -> Flanked | None:
    last_word = protein.find(domain[-_END_SLACK - _WORD : -_END_SLACK], first_word)
    if last_word < 0:
        return None
    start, stop = max(first_word - _END_SLACK, 0), last_word + _WORD + _END_SLACK
    return Flanked(protein[:start][-_LONGEST_FLANK:], domain, protein[stop:][:_LONGEST_FLANK])
