"""The numbers of the search for relatives, by subject.

*Fitted* ones were chosen on every fourth family of whole-dev and every sixth of sabre-dev.
"""

# Which families gain

DEEP, CLOSE = 20, 0.6
"""A family with more distinct members, or with a higher median identity, is not searched. Those of
balibase-dev and search-dev with over 20 gain nothing."""

# Candidates

PROBE_RESIDUES = 640
"""So many of a family's residues search the database, which takes most of the time. They find about
97% of the relatives that whole members would."""
POOL_SIZE, MOST_CANDIDATES = 4000, 300
"""The sequences that a family keeps of the database, and that a member keeps of those. More add
nothing with Swiss-Prot."""
SIMPLE_WINDOW, SIMPLE_BITS = 12, 2.2
"""A window with so little entropy is of low complexity. These are SEG's."""

# Which of them are relatives

GAP_COSTS, LAMBDA, KAPPA = (12, 1), 0.267, 0.041
"""BLAST's gap costs for BLOSUM62, and Karlin and Altschul's statistics of local scores for them."""
LEAST_BITS = 25
"""Beyond what the two lengths give by chance. One unrelated pair in 2 ** 25 scores as well, so
Swiss-Prot has one such protein for every 70 members."""
BACKWARD_WEIGHT = 2
"""So many times the bits of the member read backwards are taken off. A relative has next to none.
Biased stretches and short repeats score as well backwards, and coiled coils about four fifths as
well."""
MOST_IDENTITY, MOST_RELATIVES = 0.8, 100
"""A closer one tells nothing new, and more add nothing. Fitted."""
MARGIN, LIKELY_MATCH = 60, 0.9
"""A relative is aligned again with so many residues beyond each end of its local alignment, and
counts from its first match of this probability to its last. With a lower one, it runs on into
unrelated flanks."""

# Gathering members

BY_CHANCE = 1e-9
"""How seldom an unrelated protein may score as well as one that is gathered. In Swiss-Prot that is
about jackhmmer's E-value of 0.001. Unlike an E-value, it does not change with the database."""
ROUNDS = 3
"""The most models that are built, each from the hits of the one before, as in `jackhmmer -N 3`."""
BANDS = 20
"""The range of identities is cut into so many, which take turns to give a member."""
SPARE, FEWEST_KEPT = 2, 200
"""A band keeps so many hits for each member that is wanted, and at least so many, as some will
prove to be near copies of each other."""

# Bounds on work

LOCAL_CELLS, FEWEST_CANDIDATES = 1e9, 20
"""A family's local alignments fill so many cells, which takes about a second. So members that
are long or many have fewer candidates."""
DATABASE_CHUNK = 2**20
"""So many residues of the database are read at a time."""
PROTEINS_A_TASK = 200
"""A thread searches so many at a time."""
