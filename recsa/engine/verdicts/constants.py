"""The numbers of verdicts, by subject. The fitted weights are in `chances.py`."""

# What is sure enough. These hold the floors of docs/benchmarks.md on whole-dev.

SURE = 0.8
"""The chance of being right that `same` and `differs` need."""
SURELY_RELATED, SURELY_RELATED_BY_VECTORS = 0.9, 0.95
"""They also need this chance that the member has the domain, since an outsider errs at all sites.
A larger language model than the one that the weights are from sees more in outsiders too."""
SURELY_DELETED, SURELY_UNRELATED = 0.9, 0.95
"""What `absent` needs: at a gap in a member that has the domain, and otherwise. A distant relative
is better left unsure."""

# Signs

REACH = 24
"""So many residues on either side tell how well a site's surroundings are aligned: two helices."""
BESIDE = 2
"""A slip of the alignment by up to so many places needs only the shortest gaps."""
BITS_RANGE = (-5, 30)
"""Beyond this range, a fit says no more about whether two things are related."""

# Other copies

COPY_REACH, DROP = 40, 12
"""A copy is followed for so many columns either way, or until it has lost so many bits."""
COPY_BITS = 14
"""What a copy needs beyond the logarithm of its member's length. On whole-dev, which has no second
copies, that gives one to under one member in a hundred."""
OFF_REGISTER = 3
"""A copy loses what it scores so many places away. A stretch of low complexity, or collagen, scores
as well there."""
COPY_PERCENT = 95
"""The confidence of a verdict that rests on such a score alone."""
SHORTEST_REPEAT = 12
"""What lies closer to a copy is the same copy, shifted by a gap."""
PSEUDOCOUNTS = 10
"""The weight of BLOSUM62 against a column's own residues, as in PSI-BLAST."""

# Bounds on work

MOST_GROUPS, MOST_CELLS = 64, 2e8
"""A family is compared in so many groups at most, and in fewer if their tables would have more
cells. Either takes about half a second."""
MOST_IN_A_PROFILE = 50
"""So many members stand for a group, for a constraint's carriers, or for a site's surroundings."""
MOST_PARTNERS = 8
"""Of the other columns that a site may pair with, so many are looked at."""
