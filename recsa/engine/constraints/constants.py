"""The numbers of picking, by subject. What users can set is in `criteria.py`."""

# Which entries count

USUAL_CUT_OFF = 8.5
"""PROSITE's, for a profile that gives none."""
MANY_SEQUENCES, RARE_SHARE, UNLIKELY = 50, 0.1, 1e-7
"""In so large a family, so rare a site must be this unlikely: a library has a thousand patterns,
and a run may have as many families."""

# Labels

LEAST_WEIGHT = 1e-4
"""So that even an unsure residue tells its column's domain. It is too small to move anything."""
CARRIERS_A_POWER, HIGHEST_POWER = 4, 4
"""A label weighs its certainty to the power of one for so many carriers, up to the highest. Fitted
on whole-dev and on samples of human kinases."""

# The draft

CARRIERS_IN_PANEL = 4
"""Of each pattern or profile, so that a rare site has columns too, whatever one carrier does."""
PARENT_IDENTITY, LEAST_SKIPPED = 0.85, 10
"""An isoform or a fragment is this identical to its parent, and so many residues shorter. The
planted ones are 90% identical."""
SIGNIFICANT = 80
"""Two unrelated proteins of 1,000 residues reach this local score, under BLOSUM62 and gap costs of
11 and 1, about once in 50,000 times."""

# What is bound

AFFORDABLE = 1
"""A match of a specific pattern is evidence enough to move this much sureness of the draft: one
sure residue."""
HAS_ITS_OWN = 0.25
"""With this mean sureness at a site, a sequence has a copy of its own there. Flanks have none."""
SURE = 0.88
"""The certainty from which a residue's position in a profile can be bound. Fitted on balibase-dev,
as is the next."""
STRETCH_COST = 1.5
"""A further stretch must bind as many more pairs as this many full columns do."""
SHORTEST_STRETCH, LONGEST_STRETCH = 3, 40
"""A shorter one is an island. A longer one is cut in two, which binds the same residues."""

# Bounds on work, which leave the rest to a sample

PANEL_SIZE, VOTERS, MOST_CANDIDATES = 24, 8, 16
"""So many carriers settle a user's motif, or tell roughly where it is, by so many occurrences
each."""
WITNESSES = 3
"""So many of either part of a family are aligned to tell whether the two are related."""
MOST_READINGS = 16
"""In given rows, so many starts are tried for each end of a motif that matches all over."""
MOST_OCCURRENCES, STRETCHES = 20_000, (4, 40)
"""Each occurrence costs time, so a domain of a large family gets fewer stretches, in this range."""
