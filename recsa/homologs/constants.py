"""The numbers of the search for relatives, by subject."""

# Which hits count

BY_CHANCE = 2e-9
"""How seldom an unrelated protein scores as well: an E-value of 0.001 in Swiss-Prot."""
MOST_BIAS = 0.5
"""A hit is one of low complexity if HMMER takes more than this share of its score off for that."""
SIMPLE_WINDOW, SIMPLE_BITS = 12, 2.2
"""A window with so little entropy is of low complexity. These are SEG's."""

# What they weigh

MOST_IDENTITY, MOST_RELATIVES = 0.9, 60
"""A closer one tells nothing new, and more add nothing."""
MEMBERS_WEIGHT = 0.2
"""Beside its weight as one of the rows, a member has this share of all of theirs. Fitted on a fifth
of whole-dev and some of sabre-dev, as are the two above."""

# Which families gain

DEEP, CLOSE = 20, 0.6
"""A family with more distinct members, or with a higher median identity, is not searched. Those of
whole-dev with over 20 gained nothing."""

# Bounds on work

FILTERS = 1e-3, 1e-5, 1e-7
"""HMMER's three. They are stricter than its own, as only strong hits are wanted."""
MOST_QUERY_RESIDUES = 1800
"""So many residues of a family search the database. With Swiss-Prot that takes about 10 s."""
COVERED_IDENTITY = 0.45
"""A member that is this identical to one which searches will find its relatives among that
one's."""
ENOUGH_HITS, POOL_CHUNK, DATABASE_CHUNK = 60, 20, 2**20
"""A member stops at so many hits, after a chunk of so many sequences of the pool, or of so many
residues of the database."""
