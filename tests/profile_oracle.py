"""Generalized profiles as plain dictionaries: random ones, their text, and their best scores."""

import math

from generators import AMINO_ACIDS

STEPS = [a + b for a in "BMID" for b in "MIDE"]
ENDS = ["B0", "B1", "E0", "E1"]


def random_profile(rng, length, scale=1):
    """(insert positions, match positions). Every kind of score varies, and any can be forbidden."""

    def score(low, high, forbidden=0.0):
        return -math.inf if rng.random() < forbidden else scale * rng.randint(low, high)

    inserts = [
        {name: score(-9, 1, 0.2) for name in STEPS + ENDS}
        | {"MM": score(-1, 1), "BE": -math.inf, "I": [score(-4, 0) for _ in AMINO_ACIDS]}
        for _ in range(length + 1)
    ]
    matches = [
        {"M": [score(-5, 9, 0.05) for _ in AMINO_ACIDS], "D": score(-6, 0, 0.1)}
        for _ in range(length)
    ]
    return inserts, matches


def profile_for(consensus):
    """One that favours these residues, with the usual affine gaps."""
    steps = {"MI": -40, "IM": 0, "MD": -40, "DM": 0, "B1": 0, "E1": 0, "I": [-8] * 20}
    matches = [{"M": [20 if x == y else -8 for y in AMINO_ACIDS], "D": -8} for x in consensus]
    return [steps] * (len(consensus) + 1), matches


def entry(profile, accession, cut_off, *, protect=True, lines=""):
    def text(value):
        if isinstance(value, list):
            return ",".join(map(text, value))
        return "*" if value == -math.inf else str(value)

    def block(kind, values):
        return f"MA   /{kind}:\n" + "".join(f"MA     {k}={text(x)};\n" for k, x in values.items())

    inserts, matches = profile
    length = len(matches)
    disjoint = f"PROTECT; N1=1; N2={length}" if protect else "UNIQUE"
    body = block("I", inserts[0])
    body += "".join(
        block("M", m) + block("I", i) for m, i in zip(matches, inserts[1:], strict=True)
    )
    return (
        f"ID   DOMAIN_{accession}; MATRIX.\nAC   {accession};\nDE   A domain.\n"
        f"MA   /GENERAL_SPEC: ALPHABET='{AMINO_ACIDS}'; LENGTH={length};\n"
        f"MA   /DISJOINT: DEFINITION={disjoint};\n"
        "MA   /NORMALIZATION: MODE=1; FUNCTION=LINEAR; R1=0.0; R2=0.125;\n"
        f"MA   /CUT_OFF: LEVEL=0; SCORE={cut_off}; N_SCORE={cut_off / 8}; MODE=1;\n"
        f"MA   /CUT_OFF: LEVEL=-1; SCORE={cut_off // 2}; N_SCORE={cut_off // 2 / 8}; MODE=1;\n"
        f"{body}{lines}//\n"
    )


def best_score(profile, sequence):
    """Over all paths, by the definition: a state for how each point of the table is left."""
    inserts, matches = profile
    leaving, best = {}, -math.inf
    for i, steps in enumerate(inserts):
        for j in range(len(sequence) + 1):
            letter = AMINO_ACIDS.index(sequence[j - 1]) if j else None
            arriving = {"B": steps["B1" if j else "B0"]}
            if i and j:
                arriving["M"] = leaving[i - 1, j - 1, "M"] + matches[i - 1]["M"][letter]
            if j:
                arriving["I"] = leaving[i, j - 1, "I"] + steps["I"][letter]
            if i:
                arriving["D"] = leaving[i - 1, j, "D"] + matches[i - 1]["D"]
            for way in "MIDE":
                leaving[i, j, way] = max(x + steps[state + way] for state, x in arriving.items())
            best = max(best, leaving[i, j, "E"] + steps["E1" if j < len(sequence) else "E0"])
    return best
