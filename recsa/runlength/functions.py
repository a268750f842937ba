"""The four problems. `gap_costs` gives single letters a gap cost of their own, of either sign."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from recsa.core.choices import check_choice
from recsa.core.errors import RecsaError
from recsa.core.scoring import Scoring
from recsa.runlength.alignment import RunAlignment, align_problem, last_row, local_end
from recsa.runlength.encoding import Sequence, encode
from recsa.runlength.kernels.runs import COUNT, find_ends
from recsa.runlength.problem import GapCosts, Problem

MAX_ENDS = 10**8

_BUFFERED_ENDS = 2**18


def score(
    a: Sequence,
    b: Sequence,
    scoring: Scoring | None = None,
    mode: str = "global",
    *,
    gap_costs: GapCosts = None,
) -> float:
    """The best global or local score. `scoring` defaults to ``Scoring.simple()``.

    With m' and n' runs in m and n letters, this takes O(min(m'n, mn')) time.

    >>> score([("A", 10**9), ("C", 2)], "AACC")
    -999999994
    """
    problem = _problem(a, b, scoring, mode, gap_costs)
    best = local_end(problem)[0] if mode == "local" else last_row(problem.runs, problem.plain())[-1]
    return problem.unscaled(best)


def align(
    a: Sequence,
    b: Sequence,
    scoring: Scoring | None = None,
    mode: str = "global",
    *,
    gap_costs: GapCosts = None,
) -> RunAlignment:
    """An alignment with the best `score`.

    >>> align([("A", 10**9), ("C", 5)], "GAACCG", mode="local").columns
    (('A', 'A', 2), ('C', 'C', 2))
    """
    return align_problem(_problem(a, b, scoring, mode, gap_costs), mode == "local")


def edit_distance(
    a: Sequence, b: Sequence, scoring: Scoring | None = None, *, gap_costs: GapCosts = None
) -> float:
    """The fewest substitutions, insertions and deletions; with `scoring`, minus the best score.

    >>> edit_distance("AAAACC", [("A", 3), ("G", 2)])
    3
    """
    return 0 - score(a, b, scoring or _unit_costs(), gap_costs=gap_costs)


def search(
    text: Sequence,
    pattern: Sequence,
    distance: float,
    scoring: Scoring | None = None,
    *,
    gap_costs: GapCosts = None,
) -> list[int]:
    """Every `end` from 1 up for which some ``text[start:end]`` is within `distance` of `pattern`.

    With n' runs in the text and m letters in the pattern, this takes O(n'm) time and the answer's.

    >>> search([("A", 10**9), ("C", 3)], "AACC", 1)
    [1000000001, 1000000002, 1000000003]
    """
    ranges = list(search_ranges(text, pattern, distance, scoring, gap_costs))
    if (count := sum(map(len, ranges))) > MAX_ENDS:
        raise RecsaError(
            f"{count:,} positions match, too many to list; 'recsa rle search' prints ranges"
        )
    return [end for own in ranges for end in own]


def search_ranges(
    text: Sequence,
    pattern: Sequence,
    distance: float,
    scoring: Scoring | None,
    gap_costs: GapCosts = None,
) -> Iterator[range]:
    """The answer of `search` as ranges that do not touch."""
    if math.isnan(distance):
        raise RecsaError("the distance must be a number")
    sides = encode(text, "the text"), encode(pattern, "the pattern")
    problem = Problem(*sides, scoring or _unit_costs(), gap_costs, swapped=False)
    least = math.ceil(round(max(min(-distance * problem.scale, 2**61), -(2**61)), 6))
    plain = problem.plain()
    row, capacity = np.zeros(len(plain.gaps), np.int64), len(plain.gaps) + 2
    step = max(_BUFFERED_ENDS // capacity, 1)
    ends, before, latest = np.empty((step * capacity, 2), np.int64), 0, range(0)
    for runs in np.split(problem.runs, range(step, len(problem.runs), step)):
        count = find_ends(runs, plain, least, row, before, ends)
        before += int(runs[:, COUNT].sum())
        for first, last in sorted(ends[:count].tolist()):
            if latest and first > latest.stop:
                yield latest
                latest = range(0)
            latest = range(latest.start if latest else first, max(last + 1, latest.stop))
    if latest:
        yield latest


@cache
def _unit_costs() -> Scoring:
    return Scoring.simple(0, -1, 1, 1)


def _problem(
    a: Sequence, b: Sequence, scoring: Scoring | None, mode: str, gap_costs: GapCosts
) -> Problem:
    check_choice("mode", mode, ("global", "local"))
    sides = encode(a, "sequence a"), encode(b, "sequence b")
    return Problem(*sides, scoring or Scoring.simple(), gap_costs)
