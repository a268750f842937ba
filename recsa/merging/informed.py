"""Lets each residue of some groups stand for the letters and gaps that its homologs have there.

That blurs what close relatives have in common, so these are joined before, by their own letters.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from recsa.compiled.arrays import Codes, Floats, Ints
from recsa.merging.builder import Arrangement, Builder
from recsa.merging.kernels.groups import Group
from recsa.merging.pairing import combine
from recsa.parallel import Workers
from recsa.posteriors.kernels.subalignments import LETTERS, ONWARD

BREAKING = LETTERS
"""After the share of each letter among a residue's homologs comes the share of those that open or
close a gap after it."""


def inform(counts: Floats, codes: Codes, columns: Ints, shares: Floats, weight: float) -> None:
    """For a sequence that the `counts` have already, in these `columns`."""
    counts[columns, codes] -= weight
    counts[columns, :LETTERS] = (counts[columns, :LETTERS] + weight * shares[:, :LETTERS]).clip(0)
    goes_on = np.r_[np.diff(columns) == 1, False]
    counts[columns, ONWARD] -= weight * shares[:, BREAKING] * goes_on


def informed(
    builder: Builder, groups: Sequence[Group], shares: Mapping[int, Floats], workers: Workers
) -> list[Group]:
    """The `groups` hold all of the builder's sequences."""
    counts, names, bounds, *_ = builder.stacked(groups)
    everything = groups[0].subalignment._replace(counts=counts)
    columns, _ = builder.finish(names, np.arange(len(names)), everything, workers)
    text, _, weights, *_ = builder.members
    for k, its_shares in sorted(shares.items()):
        places = builder.places(k)
        inform(counts, text[places], columns[places].astype(np.int64), its_shares, weights[k])
    return [
        group._replace(subalignment=group.subalignment._replace(counts=own))
        for group, own in zip(groups, np.split(counts, bounds[1:-1]), strict=True)
    ]


def uninformed(arranged: Arrangement) -> Arrangement:
    """With the counts of the sequences' own letters again."""
    builder, everyone = arranged.builder, range(len(arranged.builder.records))
    parts = ((builder.single(k).subalignment, arranged.columns_of(k)) for k in everyone)
    return replace(arranged, subalignment=combine(builder.aligner, parts, arranged.width))
