"""The numbers of merging, by subject."""

# Gaps and islands

GAP_COST = 0.6
"""What a gap must gain, in columns expected to be right, where no match is likely. It is the most
that costs the structural sets and the simulated families no accuracy."""
DOUBT_REACH = 8
"""So many rows on either side tell how sure the alignment is around a gap: about one helix."""
LONGEST_ISLAND, SHORTEST_GAP = 2, 3
"""In columns. This is what the eye takes for stray residues."""
ISLAND_COST = 0.1
"""An island in one row weighs as much as one residue that is right with these odds. It is the most
that costs balifam no accuracy."""
ISLAND_COST_WITH_VECTORS = 0.3
"""A language model makes residues surer, those beside an insertion too. At this cost balifam has
fewer islands than without one, and loses no accuracy."""

# Domains

LABEL_POSITIONS = 2**12
"""A label is its profile's number, from 1, times this, plus its position there. float32 holds that
exactly."""
LONGEST_SLIP = 6
"""Labels that go further back in a profile are another copy's, and not just aligned otherwise. That
is shorter than the repeats that PROSITE describes."""

# Tandem copies

SHORTEST_COPY, LEAST_CROSSING = 24, 0.2
"""An insertion is examined if it is as long as a zinc finger, and this share of rows lack it."""
TANDEM_BITS = 12
"""It is a copy if it fits the columns around it by so many bits more than it does backwards."""
FARTHEST_SLIDE = 0.75
"""As a share of the insertion's length. One end of a copy is always within a half."""
NEARLY_IDENTICAL, FEWEST_COMPARED = 0.8, 8
"""Two rows that are this identical, over so many residues or more, are not parted there."""

# Consistency

CLOSE_IN_A_CLOSE_FAMILY = 0.65
"""Groups stay together up to the distance `CLOSE`, and in a close family up to this one. Fitted on
the simulated families."""
DRAFT_GROUPS = 10
"""With fewer, or without consistency, drafts take the wrong copy of a domain in search-dev."""
DIRECT_SHARE = 0.3
"""Of two sides' posteriors, what is added to their consistency scores. Fitted on balibase-dev."""
LEAST_LINK, LEAST_SCORE = 0.02, 1e-3
"""Smaller mean posteriors, and smaller consistency scores, are dropped. That saves time and changes
no accuracy."""
REFINED_AT_ONCE = 4
"""So many clusters are scored side by side, on any number of threads. More would cost accuracy, as
each ignores how the others move."""

# Fragments

FRAGMENT_LENGTH = 0.6
"""As a share of the whole sequences' length. Two shorter ones may hardly overlap."""
FEWEST_FRAGMENTS, LEAST_FRAGMENT_SHARE = 50, 1 / 3
"""Fewer do little harm where the guide tree puts them, as the planted relatives show."""
END_TO_END, PAIRS_END_TO_END = 0.7, 0.25
"""Short sequences are whole if this share of their pairs align over that share of their length.
That tells balifam's single domains from fragments cut at random."""
PARENT_IDENTITY = 0.8
"""A fragment this identical to a longer sequence needs no other relative. Fitted, as are the next
three, on simulated families of 90% fragments."""
RELATIVES, GOOD_SCORE = 6, 0.7
"""Otherwise it gets up to so many, which score at least this share of what the best one does."""
RELATIVES_SHARE = 0.7
"""Of a newcomer's score. The rest is the whole alignment's, which decides where they have gaps."""

# Unrelated members

SUSPECT_CONFIDENCE, SUSPECT_SHARE = 0.25, 0.5
"""A member is tested if it is less sure than this, or than that share of the typical member.
Fitted, as are the next two, on balibase-dev with a stranger in each family."""
FAMILY_CONFIDENCE = 0.3
"""In a family whose typical member is less sure than this, nobody stands out."""
LEAST_BITS = 9
"""By which a homolog fits better than its own residues do backwards."""
LEAST_LEARNED_BITS = 12
"""Likewise for a group, with the learned scores, which see more in unrelated proteins too. On
whole-dev, nine in ten pairs of outsiders stay under it."""
CHANCE_SCORE = 55
"""About the best that a stranger scores with any of a few hundred proteins, under BLOSUM62."""
JUDGED_LENGTH, CHANCE_IDENTITY = 60, 0.3
"""A fragment can be called unrelated only if it is this long, and less identical to anyone. A
shorter one cannot reach the score above."""

# Bounds on work, which change no result or only a sample

SAMPLE_SIZE, SAMPLE_CELLS = 24, 2e8
"""A sample for exact pairs has at most so many sequences, and their tables a tenth of a second."""
SEARCH_CANDIDATES, SEARCH_CELLS = (32, 256), 2e10
"""Fragments without a parent are scored with so many whole sequences, as ten seconds allow."""
MOST_IN_A_PART = 50
"""So many sequences stand for a part of a finished alignment."""
TOP_JOINS, MOST_SUSPECT_GROUPS = 20, 4
"""Unrelated groups are sought among so many of the last joins, and so many are tested."""
MOST_WITNESSES = 500
"""A suspect is scored with so many others."""
CELLS_A_CALL, CELLS_A_JOIN = 8e6, 5000
"""A call of `make_joins` takes about a hundredth of a second: long beside Python's share, and short
enough for Ctrl-C. A join costs so many cells beside those of its table."""
