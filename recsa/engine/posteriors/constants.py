"""The numbers of the model, by subject. Costs are in natural logarithms.

*Fitted* ones were tuned to the accuracy of alignments in the sets that they name. Where they name
none, that is every other family of balibase-dev.
"""

# Matches

SPREAD = 0.51
"""The standard deviation of the log-odds of two random residues, whatever the matrix. Fitted."""
GAP_ODDS = 0.7
"""The odds of anything against a gap that a subalignment already has. Fitted."""
TERMINAL_SHARE = 0.15
"""How far a sequence counts as such a gap before its start and after its end. Fitted."""
SHARPENING, DAMPING = 0.5, 0.22
"""Averaging over diverse columns flattens the odds. So for each unit of diversity, this share of
them is squared, and all are damped by so much. Fitted."""
NEUTRAL_WIDTH, LENGTH_DOUBT = 110, 0.015
"""A match's odds fall by this power of each side's width over the neutral one. The longer two
proteins are, the less of them is likely to be related. Fitted on whole-dev."""
IN_A_DOMAIN, LABEL_GAIN = 0.07, 0.5
"""The shares by which odds rise for a column with a label, and for two with the same label. They
are small, since a profile's evidence is the same residues again. Fitted on whole-dev."""
SIGNAL_LENGTH, STRONGEST_SIGNAL = 4, 4
"""A protein's last residues are often a sorting signal, such as KDEL, which is kept where the tail
before it is not. So between two such ends, odds over 1 count twice: the second time, up to about
those of two equal residues. They count a third time against a language model's vectors, which would
align a tail by its structure. The length is that of KDEL, KKxx and CaaX."""

# Gaps

GAP_OPEN = 3.7, 6.5, 1.75, 6.0
GAP_EXTEND = 0.72, 0.08, 0.035, 0.0
"""For short gaps, long gaps, overhangs and flanks. Fitted, with whole-dev for the last three."""
FITTED_COSTS, COST_RANGE = (2.75, 0.25), (0.7, 3)
"""BLOSUM62's gap costs 11 and 1 in log-odds. A user's costs scale the above within this range,
which keeps the model from aligning everything or nothing."""
STIFFNESS = {"ILVFMWYC": 0.243, "GPDNS": -0.23, "": -0.027}
"""What a residue adds to the cost of a gap that starts or ends near it: a buried one, one of a
loop, and any other. Fitted."""
INSERTION_GAIN = 30
"""The odds of an insertion rise by this many times the share of sequences that have one there.
Fitted on balifam1000-dev."""

# Closeness: the share of the sites that have not changed at all

CLOSENESS_STEPS = 20
"""Closeness counts in so many steps. So a trace of it counts as none, and copies get the last step
but one, at which a gap can still open."""
FULLY_CLOSE = 0.2
"""At this closeness, stiffness has faded out. Fitted on the simulated families."""
CLOSE_FAMILY, CLOSE_PAIR = (0.17, 0.22), (0.5, 0.75)
"""Closeness counts in full only where the family or the two sides are past their range. In a
distant family, the distant model's compact columns serve later merges better. Fitted on the
simulated families, the planted relatives and balifam."""
DISTANT_PAIR = 0.07
"""Two members of a close family are compared again as distant ones, if they turn out less close
than this. Fitted on balifam."""

# The learned scores

MATCH_SCALE, GAP_SCALE = 0.75, 0.7
"""How far the network's outputs count. Fitted on all structural sets: in a whole alignment, one
error is passed on to many pairs."""
MEAN_GAP_END = 0.6
"""Taken off its costs for the ends of a gap. The network tells where gaps open; how often is better
known from whole proteins. Fitted with the above."""
HEAD_GAP_SCALE = 0.5
"""How far the gap costs of a language model's head count. Fitted on homstrad-dev, and on a third of
whole-dev and sabre-dev."""
STRONGEST_LEARNED = 6
"""The most that it can add to a match's log-odds, or take: about the range seen in training."""
NO_LEARNED_FROM = 0.15
"""Sides of this closeness are aligned as well without it. Measured on balifam."""
SURE_ENOUGH = 0.45
"""In a large family it is left out where plain scores give over 0.9 to this share of the matches
that they give over 0.1. That is the lowest share that costs balifam nothing."""
WINDOW, ORDINARY_WINDOW, SIMPLE_WINDOW = 14, 0.22, 0.3
"""It fades out where the chance that two residues of a window are equal rises from the ordinary to
the simple. That chance is about 0.13 in the folded domains that it was trained on."""

# Cores

LEAST_FILLED = 0.25
"""A column belongs to the core if over this share of the sequences fill it. Fitted on balifam."""
LEAST_POCKET, LEAST_IN_POCKET = 6, 0.3
"""A pocket has so many columns on both sides, and its matches are this probable. Others would only
spread unrelated insertions over more columns. Fitted on balifam."""

# What is left out, for speed

CUTOFF = 0.01
"""Smaller posteriors are dropped, as in ProbCons."""
NEGLIGIBLE_BITS = 14
"""The second pass skips the tiles that hold this much less than all paths do: under a hundredth of
the cutoff."""
WORDS_FROM, WORD_MARGIN = 0.3, 24
"""Between sides of this closeness, paths keep within so many columns of the words that they share.
From 0.1, words lead into wrong repeats in prefab-dev. A gap in a short repeat can slide by about
the margin."""
CLOSE_WORDS, DISTANT_WORDS = 12, 1.5
"""A chain takes a diagonal only for more than so many words. Between close sides, that is more than
a few equal changes give the wrong copy of a repeat. Distant ones have few, and one may be
chance."""
PIECE_ROWS, PIECE_OVERLAP = 2**14, 512
"""A taller table is filled in pieces of so many rows, which take about 15 MB. Each reaches further
by the overlap, which is far more than a free end disturbs."""
NEAR_COPY_LOSS, NEAR_COPY_WIDTH = 3, 13
"""Two sides of one width, from this one on, are near copies unless some stretch has over so many
more unequal letters than equal ones. Two gaps would cost more than such a stretch could gain; on
balifam10000-dev, SP and TC are as with the full table."""
NEAR_COPY_POSTERIOR = 0.99
"""Of each of their columns. The model gives such sides about as much."""
