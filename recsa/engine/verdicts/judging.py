"""Decides each member's status at each site, and gives its confidence and its reason."""

from collections.abc import Collection, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from recsa.core.rows import rows_at_once
from recsa.core.sequences import GAP
from recsa.engine.verdicts.chances import Chances, chances_of
from recsa.engine.verdicts.constants import (
    BITS_RANGE,
    COPY_PERCENT,
    SURE,
    SURELY_DELETED,
    SURELY_RELATED,
    SURELY_RELATED_BY_VECTORS,
    SURELY_UNRELATED,
)
from recsa.engine.verdicts.copies import Copies, other_copies, surroundings
from recsa.engine.verdicts.replay import Replay
from recsa.engine.verdicts.signs import Examiner, Question, Seen
from recsa.runtime.compiled.arrays import Codes, Flags, Floats
from recsa.runtime.parallel import Workers

STATUSES = ("same", "differs", "absent", "unsure")
SAME, DIFFERS, ABSENT, UNSURE = range(4)

_AMBIGUOUS = {"B": "DN", "Z": "EQ", "J": "IL"}


class Reason(IntEnum):
    KNOWN = 0
    ALIGNED = 1
    UNRELATED = 2
    BEYOND_THE_END = 3
    DELETED = 4
    UNKNOWN_RESIDUE = 5
    OTHER_COPY = 6
    MAYBE_UNRELATED = 7
    LIKE_RESIDUE = 8
    UNCERTAIN = 9


REASONS = (
    "the site is known here",
    "aligned with the site",
    "lacks the domain",
    "ends before the site",
    "a deletion",
    "an unknown residue",
    "another copy has the residue",
    "may lack the domain",
    "a like residue is nearby",
    "an uncertain alignment",
)
"""The words for each `Reason`."""


class Verdicts(NamedTuple):
    """The arrays are (members, sites)."""

    statuses: Codes
    percent: Codes
    """The chance that the status is right. For `UNSURE`, that what the column shows is."""
    reasons: Codes
    copies: dict[tuple[int, int], list[int]]
    """By member and site, the columns of its further copies."""


class Case(NamedTuple):
    """A finished alignment of distinct rows in upper case, and what is asked about it."""

    rows: Sequence[str]
    confidence: Sequence[Floats]
    replay: Replay
    questions: Sequence[Question]
    unrelated: Collection[int]
    """Those that show no homology to the rest of the family."""


def judge(case: Case, workers: Workers) -> Verdicts:
    shape = len(case.rows), len(case.questions)
    statuses, percent, reasons = np.zeros((3, *shape), np.uint8)
    verdicts = Verdicts(statuses, percent, reasons, {})
    if not case.questions:
        return verdicts
    is_owner, is_relative, is_apart = np.zeros((3, *shape), bool)
    for n, question in enumerate(case.questions):
        is_owner[question.owners, n] = True
        is_relative[[*question.owners, *question.relatives], n] = True
        is_apart[list(case.unrelated), n] = set(question.owners).isdisjoint(case.unrelated)
    for seen in Examiner(case.rows, case.confidence, case.replay, case.questions, workers):
        some, chances = seen.members, chances_of(seen.signs, case.replay.has_vectors)
        # A member that is named as unrelated gets an even chance at most. That is sure enough
        # where both tests agree, and the others clearly belong together.
        is_clear = (chances.related < 0.5) & (10 * seen.signs.usual_fit >= BITS_RANGE[1])
        if_apart = np.minimum(chances.related, np.where(is_clear, 1 - SURELY_UNRELATED, 0.5))
        related = np.where(is_apart[some], if_apart, chances.related)
        chances = chances._replace(related=np.where(is_relative[some], 1, related))
        is_unknown = _are_unknown(seen, case.questions)
        decided = _decide(seen, chances, is_owner[some], is_unknown, case.replay.has_vectors)
        statuses[some], percent[some], reasons[some] = decided

    for k, n, columns, is_aligned_at_one in _other_copies(case, verdicts, workers):
        verdicts.copies[k, n], row, question = columns, case.rows[k], case.questions[n]
        has_it = row[question.column] in question.expected
        is_doubted = statuses[k, n] == UNSURE and reasons[k, n] != Reason.UNKNOWN_RESIDUE
        # The posteriors only doubt which copy to take.
        if is_aligned_at_one and is_doubted and not is_apart[k, n]:
            status = SAME if has_it else DIFFERS
            statuses[k, n], percent[k, n], reasons[k, n] = status, COPY_PERCENT, Reason.ALIGNED
        is_lost = not has_it or statuses[k, n] == ABSENT
        if is_lost and any(row[at] in question.expected for at in columns):
            statuses[k, n], percent[k, n], reasons[k, n] = UNSURE, 0, Reason.OTHER_COPY
    return verdicts


def _are_unknown(seen: Seen, questions: Sequence[Question]) -> Flags:
    """Whether a letter may stand for an expected one."""
    is_unknown = seen.letters == ord("X")
    for letter, meanings in _AMBIGUOUS.items():
        is_expected = [not set(meanings).isdisjoint(x.expected) for x in questions]
        is_unknown |= (seen.letters == ord(letter)) & is_expected
    return is_unknown & ~seen.is_expected


def _decide(
    seen: Seen, chances: Chances, is_owner: Flags, is_unknown: Flags, has_vectors: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    is_gap, related = seen.letters == ord(GAP), chances.related
    shown = np.select([seen.is_expected, is_gap], [SAME, ABSENT], DIFFERS)
    by_status = [related * chances.placed, related * chances.replaced]
    is_right = np.choose(shown, [*by_status, 1 - related * (1 - chances.deleted)])
    # Rounding hides the last bits, in which processors differ. Only an owner is certain.
    is_right, related = (np.round(x, 2).clip(0.01, 0.99) for x in (is_right, related))
    is_related = related >= (SURELY_RELATED_BY_VECTORS if has_vectors else SURELY_RELATED)
    needed = np.where(is_related, SURELY_DELETED, SURELY_UNRELATED)
    is_deleted = is_gap & (is_right >= needed)

    # The first that holds decides.
    rules = [
        (is_owner & ~is_unknown & ~is_gap, shown, 1, Reason.KNOWN),
        (related <= round(1 - SURELY_UNRELATED, 2), ABSENT, 1 - related, Reason.UNRELATED),
        (is_deleted & ~seen.is_inside, ABSENT, is_right, Reason.BEYOND_THE_END),
        (is_deleted & (related < 0.5), ABSENT, is_right, Reason.UNRELATED),
        (is_deleted, ABSENT, is_right, Reason.DELETED),
        (is_unknown, UNSURE, 0, Reason.UNKNOWN_RESIDUE),
        (~is_related, UNSURE, is_right, Reason.MAYBE_UNRELATED),
        (~is_gap & (is_right >= SURE), shown, is_right, Reason.ALIGNED),
        (seen.signs.beside > 0, UNSURE, is_right, Reason.LIKE_RESIDUE),
        (np.ones(shown.shape, bool), UNSURE, is_right, Reason.UNCERTAIN),
    ]
    holds, statuses, confidence, reasons = zip(*rules, strict=True)
    percent = np.rint(100 * np.select(holds, confidence))
    return np.select(holds, statuses), percent, np.select(holds, reasons)


def _other_copies(case: Case, verdicts: Verdicts, workers: Workers) -> Iterator[Copies]:
    if not case.replay.is_protein:
        return
    sites = []
    for n, question in enumerate(case.questions):
        placed = np.union1d(np.flatnonzero(verdicts.statuses[:, n] <= DIFFERS), question.owners)
        rows = [case.rows[k] for k in placed.tolist()]
        sites.append(surroundings(rows, case.replay.weights[placed], question.column))
    step = rows_at_once(len(case.rows[0]))

    def in_some(first: int) -> list[Copies]:
        found = other_copies(case.rows[first : first + step], sites)
        return [x._replace(row=first + x.row) for x in found]

    for found in workers.map(in_some, range(0, len(case.rows), step)):
        yield from found
