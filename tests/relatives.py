"""Seeded families with a known history, and close relatives planted in them."""

from generators import AMINO_ACIDS, mutated, sequence

KINDS = ("copy", "variant", "fragment", "isoform", "fusion")


def diverse_family(rng, count, length, rate=0.45):
    """Proteins that share an ancestor, but only about a quarter of their residues."""
    ancestor = sequence(rng, AMINO_ACIDS, length, length)
    founders = [mutated(rng, ancestor, rate) for _ in range(4)]
    return {f"h{k}": mutated(rng, rng.choice(founders), rate) for k in range(count)}


def relative_of(rng, parent, kind, different=0.0):
    """Its residues, and for each the parent's position or None.

    Changes keep clear of the ends and of a junction, so that one alignment is clearly the best.
    """
    origins, junction = list(range(len(parent))), 0
    if kind == "fragment":
        size = rng.randint(25, max(len(parent) // 3, 25))
        start = rng.randint(0, len(parent) - size)
        origins = origins[start : start + size]
    elif kind == "isoform":
        junction, resume = _skipped_exon(rng, parent)
        origins = origins[:junction] + origins[resume:]
    residues = [parent[k] for k in origins]
    inner = [k for k in range(4, len(origins) - 4) if abs(k - junction) > 4]
    share = max(different, 0.04 if kind == "variant" else 0)
    for k in rng.sample(inner, round(share * len(origins)) if kind != "copy" else 0):
        residues[k] = rng.choice(AMINO_ACIDS.replace(residues[k], ""))
    if kind != "fusion":
        return "".join(residues), origins
    partner = sequence(rng, AMINO_ACIDS, 40, 200)
    if rng.random() < 0.5:
        return partner + "".join(residues), [None] * len(partner) + origins
    return "".join(residues) + partner, origins + [None] * len(partner)


def _skipped_exon(rng, parent):
    while True:
        size = rng.randint(20, max(len(parent) // 3, 20))
        start = rng.randint(15, len(parent) - size - 15)
        if all(parent[start + k] != parent[start + size + k] for k in range(-2, 2)):
            return start, start + size


def columns(row):
    return [k for k, letter in enumerate(row) if letter != "-"]


def is_under(row, parent_row, origins):
    """Whether each residue stands in the column of the parent's residue that it came from."""
    theirs = columns(parent_row)
    placed = zip(columns(row), origins, strict=True)
    return all(origin is None or column == theirs[origin] for column, origin in placed)


def shared_columns(rows):
    """Which residues share columns, whatever the order of the rows and the empty columns."""
    ordered = (rows[name] for name in sorted(rows))
    return [column for column in zip(*ordered, strict=True) if set(column) != {"-"}]
