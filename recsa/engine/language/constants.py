"""The numbers of embedding a family."""

BORROWING_IDENTITY = 0.6
"""A member borrows the vectors of one that has this share of its residues. Two so close are
aligned nearly without error, so each vector goes to the right residue."""
BUDGET = 40_000
"""The most residues that are embedded for a family: under two CPU minutes with esm2-150m."""
MOST_CANDIDATES, MOST_CANDIDATE_RESIDUES = 500, 3 * BUDGET
"""Representatives are chosen from a sample of this size, whose pairs take a few seconds at most."""
LOW_CONFIDENCE = 0.6
"""Without a model, a family that is less sure than this is told of one. Below it, esm2-35m
adds about 0.1 SP or more in whole-dev and sabre-dev; above it, under half of that on average."""

WINDOW, OVERLAP = 1022, 200
"""ESM-2 was trained on pieces of this length. With this overlap, every residue has about half a
domain on either side."""

CACHE_BYTES = 2**30
"""The size of the cache of the command and Python: about 16 million residues."""
