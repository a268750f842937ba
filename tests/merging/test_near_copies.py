import random

from generators import AMINO_ACIDS, sequence
from recsa import align_family, align_pair


def test_relatives_of_one_length_get_gaps_only_where_the_exact_pair_has_them():
    """A deletion and an insertion leave the length as it was."""
    rng, gapped = random.Random(1), 0
    for _ in range(60):
        parent = sequence(rng, AMINO_ACIDS, 60, 60)
        child = [rng.choice(AMINO_ACIDS) if rng.random() < 0.1 else x for x in parent]
        if rng.random() < 0.5:
            child.insert(rng.randint(30, 45), child.pop(rng.randint(12, 20)))
        rows = align_family([parent, "".join(child)], strategy="fast").rows
        assert len(rows[0]) == len(align_pair(parent, "".join(child)).rows[0])
        gapped += "-" in rows[0]
    assert 20 < gapped < 40
