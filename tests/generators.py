"""Seeded random inputs."""

from itertools import product
from pathlib import Path

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


def sequence(rng, letters, shortest, longest):
    return "".join(rng.choices(letters, k=rng.randint(shortest, longest)))


def mutated(rng, parent, rate=0.3):
    """A relative of `parent`, with substitutions, insertions and deletions."""
    child = []
    for residue in parent:
        roll = rng.random() / rate
        if roll < 0.1:
            child.append(residue + sequence(rng, AMINO_ACIDS, 1, 4))
        elif roll < 0.8:
            child.append(rng.choice(AMINO_ACIDS))
        elif roll >= 1:
            child.append(residue)
    return "".join(child)


def regex(rng, letters, depth=2):
    roll = rng.random()
    if depth == 0 or roll < 0.15:
        pair = "".join(rng.sample(letters, 2))
        return rng.choice([*letters, ".", f"[{pair}]", f"[^{pair[0]}]"])
    left, right = regex(rng, letters, depth - 1), regex(rng, letters, depth - 1)
    if roll < 0.5:
        return left + right
    if roll < 0.65:
        return f"({left}|{right})"
    if roll < 0.75:
        return rng.choice(["^{}", "{}$", "(^|{1}){0}", "{0}({1}|$)"]).format(left, right)
    return f"({left})" + rng.choice(["*", "+", "?", "{2}", "{1,2}", "{0,2}", "{2,}"])


def pattern(rng, letters, longest=4):
    elements = []
    for _ in range(rng.randint(1, longest)):
        pair = "".join(rng.sample(letters, 2))
        body = rng.choice([rng.choice(letters), "x", f"[{pair}]", f"{{{pair[0]}}}"])
        elements.append(body + rng.choice(["", "", "", "(2)", "(1,3)", "(0,2)"]))
    text = "-".join(elements)
    forms = ["<{0}", "{0}>", "{0}-[{1}>]", "[<{1}]-{0}", *["{0}"] * 12]
    return rng.choice(forms).format(text, rng.choice(letters))


def prosite_dat(patterns, header=""):
    """A library with the accessions P0, P1, ..."""
    entries = (
        f"ID   NAME_{k}; PATTERN.\nAC   P{k};\nDE   Number {k}.\nPA   {pattern}.\n//\n"
        for k, pattern in enumerate(patterns)
    )
    return header + "".join(entries)


def genes(rng, count, codons=60):
    """Of related proteins in the standard code, without stops. Some lack a few codons."""
    sense = [x for x in map("".join, product("ACGT", repeat=3)) if x not in ("TAA", "TAG", "TGA")]
    parent, family = rng.choices(sense, k=codons), {}
    for k in range(count):
        child = [rng.choice(sense) if rng.random() < 0.1 else codon for codon in parent]
        del child[10 : 10 + k % 3]
        family[f"g{k}"] = "ATG" + "".join(child)
    return family


def write_fasta(path, sequences):
    Path(path).write_text("".join(f">{name}\n{text}\n" for name, text in sequences.items()))
