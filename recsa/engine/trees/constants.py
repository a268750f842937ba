"""The numbers of guide trees, by subject."""

# From all pairs

CLOSE = 0.5
"""Sequences under this distance have more than half of their residues in common."""
NEAREST_SHARE = 0.9
"""A cluster's distance is this share of its nearer part's, and for the rest their mean, as in
MAFFT."""
FRAGMENT_SHARE = 0.5
"""A cluster under this share of a close one's length has no say in their distances. Fitted on the
planted fragments."""
LEAST_WEIGHT = 2e-3
"""As a share of the tree's height. It only has to keep a sequence without a branch counted."""

# From some pairs. With a lower count of rounds or cells, a balifam set loses over 0.002.

ONE_CELL, LARGEST_CELL = 200, 1000
"""A smaller family has all pairs compared, and a larger cell is cut up."""
CENTRES_A_ROOT, CENTRE_ROUNDS, CELLS_A_SEQUENCE = 2, 4, 3
"""There are so many centres times the root of the family's size, drawn in so many rounds. A
sequence joins the cells of so many."""
PROBES_A_ROOT, PROBING_ROUNDS, NEAREST_TO_A_PROBE = 3, 2, 16
"""Likewise the probes of each round, and the links from each."""
MOST_CENTRES = MOST_PROBES = 600
"""From about 100,000 sequences on, these keep the time in proportion to the family."""
LONGER_PARENT, LEAST_PARENT_IDENTITY = 1.1, 0.5
"""A sequence is also linked to one that is this much longer and has this share of its residues.
Fitted on the planted isoforms and fragments."""
