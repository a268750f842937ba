"""The sequences of a database that HMMER's MSV filter scores best against a family's members.

That filter's scores end at about 25 bits, so most relatives tie. A checksum of their residues then
decides, and the order of the database does not matter.
"""

import math
import zlib
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyhmmer import plan7

from recsa.core.textfiles import text_of
from recsa.engine.homologs.constants import POOL_SIZE
from recsa.engine.homologs.database import AMINO, Chunk
from recsa.engine.profiles.hmms import digital
from recsa.runtime.parallel import Workers

Pool = Sequence[Any]
"""Distinct sequences, as HMMER's `DigitalSequence`."""
Scores = NDArray[np.float64]


class _Entry(NamedTuple):
    """The best sorts first."""

    loss: float
    """Its score, negated."""
    checksum: int
    codes: bytes


class Shortlist:
    """Keeps the best of the sequences that it is shown, in flat memory."""

    def __init__(self) -> None:
        self._best: dict[_Entry, Any] = {}
        self._least = -math.inf

    def add(self, chunk: Chunk, scores: Scores) -> None:
        best = self._best
        for k in np.flatnonzero((scores >= self._least) & (scores > -math.inf)).tolist():
            sequence, codes = chunk[k], bytes(chunk[k].sequence)
            entry = _Entry(-scores[k], zlib.crc32(codes), codes)
            if entry not in best or text_of(sequence, "name") < text_of(best[entry], "name"):
                best[entry] = sequence
        if len(best) > 2 * POOL_SIZE:
            self._best = {entry: best[entry] for entry in sorted(best)[:POOL_SIZE]}
            self._least = -max(self._best).loss

    def pool(self) -> Pool:
        kept = sorted(self._best)[:POOL_SIZE]
        return [self._best[entry] for entry in sorted(kept, key=lambda x: (x.checksum, x.codes))]


def pool_for(probe: str, database: Iterable[Chunk], workers: Workers) -> Pool:
    """The best for the `probe`, in one pass."""
    profile, shortlist = _profile_of(probe), Shortlist()
    for chunk, scores in workers.map(lambda x: (x, filter_scores(profile, x)), database):
        shortlist.add(chunk, scores)
    return shortlist.pool()


def ranked(member: str, pool: Pool) -> list[Any]:
    """The likeliest relatives first."""
    scores = filter_scores(_profile_of(member), pool)
    return [pool[k] for k in np.argsort(-scores, kind="stable").tolist()]


def filter_scores(profile: Any, sequences: Pool) -> Scores:
    """In nats, less what a sequence's length gives by chance. Infinite past the filter's end."""
    scores = [profile.msv_filter(x) - math.log(len(x)) if len(x) else -math.inf for x in sequences]
    return np.round(scores, 6)  # Rounding hides the last bits, in which processors differ.


def _profile_of(residues: str) -> Any:
    return plan7.Builder(AMINO).build(digital("", residues), plan7.Background(AMINO))[2]
