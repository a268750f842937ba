"""Families in which it is known who has a residue: structural references, with faults planted.

Some conserved columns of a reference become sites, which are known in one member. Other members
lose a site, and members of another family join as outsiders.
"""

import random
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from references import Rows, columns, read

SITES, LEAST_SHARE = 6, 0.6
"""The most sites of a family, and the share of its members that have each."""
FUNCTIONAL = "CDEGHKNRSTWY"
"""The residues that catalyse or bind."""
FAULTS = ("fragment", "deletion", "exchange")
EXCHANGED = 60
"""So many residues on either side of a site give way to another protein's: a small domain."""


class Truth(NamedTuple):
    has_domain: bool
    position: int | None = None
    """Of the residue that answers to the site's, from 0, if the member has the expected one."""


class Planted(NamedTuple):
    name: str
    sequences: Rows
    sites: list[tuple[str, int, str]]
    """Each with its owner, its number and its label."""
    truth: dict[tuple[str, str], Truth]
    """By label and member."""


def planted_families(folder: Path, every: int = 1, seed: int = 0) -> Iterator[Planted]:
    references = {path.stem: read(path) for path in sorted((folder / "ref").iterdir())}
    bare = {
        name: {key: "".join(filter(str.isalpha, row)).upper() for key, row in rows.items()}
        for name, rows in references.items()
    }
    for name in list(references)[::every]:
        rng, words = random.Random(f"{name} {seed}"), _words(bare[name])
        shuffled = rng.sample(list(bare.values()), len(bare))
        foreign = next(rows for rows in shuffled if not words & _words(rows))
        if len(references[name]) > 2 and (conserved := _conserved(references[name])):
            chosen = rng.sample(conserved, min(SITES, len(conserved)))
            yield _plant(rng, name, references[name], chosen, list(foreign.values()))


def _words(sequences: Rows) -> set[str]:
    """Families that share one may be related."""
    every = (x[at : at + 7] for x in sequences.values() for at in range(len(x) - 6))
    return {word for word in every if len(set(word)) > 4}


def _conserved(rows: Rows) -> list[tuple[int, str]]:
    found = []
    for at, column in enumerate(zip(*rows.values(), strict=True)):
        ((letter, count),) = Counter(column).most_common(1)
        is_trusted = all(map(str.isupper, column))
        if is_trusted and letter in FUNCTIONAL and count >= LEAST_SHARE * len(rows):
            found.append((at, letter))
    return found


def _plant(
    rng: random.Random, name: str, rows: Rows, sites: list[tuple[int, str]], foreign: list[str]
) -> Planted:
    """Each residue is kept with its column in the reference, or with None if it is foreign."""
    owner = rng.choice([key for key, row in rows.items() if row[sites[0][0]] == sites[0][1]])
    sites = [(at, letter) for at, letter in sites if rows[owner][at] == letter]
    members: dict[str, list[tuple[str, int | None]]] = {
        key: [(row[at].upper(), at) for at in columns(row)] for key, row in rows.items()
    }
    mutant, damaged = rng.sample([key for key in rows if key != owner], 2)
    lost, (column, _) = rng.sample(sites, min(len(sites), 2)), rng.choice(sites)
    for n, (letter, at) in enumerate(members[mutant]):
        if (at, letter) in lost:
            members[mutant][n] = rng.choice("AAANQSL".replace(letter, "")), at

    whole, fault = members[damaged], rng.choice([*FAULTS, "", "", ""])
    here = next(n for n, (_, at) in enumerate(whole) if at == column)
    before, after = whole[: max(here - rng.randint(0, 12), 0)], whole[here + rng.randint(1, 12) :]
    if fault == "fragment":
        members[damaged] = max(before, after, key=len)
    elif fault == "deletion":
        members[damaged] = before + after
    elif fault == "exchange":
        piece = [(letter, None) for letter in foreign[-1][-2 * EXCHANGED :]]
        members[damaged] = whole[: max(here - EXCHANGED, 0)] + piece + whole[here + EXCHANGED :]
    for n, residues in enumerate(foreign[: rng.choice([0, 1, 1, 2, 2, 3])]):
        members[f"outsider{n}"] = [(letter, None) for letter in residues]

    truth = {}
    for key in members.keys() - {owner}:
        is_exchanged = key == damaged and fault == "exchange"
        for at, letter in sites:
            position = members[key].index((letter, at)) if (letter, at) in members[key] else None
            has_column = any(x == at for _, x in members[key])
            has_domain = has_column or (key in rows and not is_exchanged)
            truth[f"site{at}", key] = Truth(has_domain, position)
    sequences = {key: "".join(letter for letter, _ in some) for key, some in members.items()}
    stated = [(owner, members[owner].index((x, at)) + 1, f"site{at}") for at, x in sites]
    return Planted(name, {key: x for key, x in sequences.items() if x}, stated, truth)
