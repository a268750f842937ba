"""Finds the relatives of a family's members in a database, unless the family would not gain."""

from collections.abc import Sequence

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.scoring import default_scoring
from recsa.core.sequences import Record, are_nucleic
from recsa.core.textfiles import Source, text_of
from recsa.engine.homologs.aligning import relatives_among
from recsa.engine.homologs.candidates import Pool, pool_for, ranked
from recsa.engine.homologs.constants import (
    CLOSE,
    DEEP,
    FEWEST_CANDIDATES,
    LOCAL_CELLS,
    MOST_CANDIDATES,
    PROBE_RESIDUES,
    SIMPLE_BITS,
    SIMPLE_WINDOW,
)
from recsa.engine.homologs.database import chunks_of, residues_of
from recsa.engine.homologs.relatives import Homologs, Relative
from recsa.engine.merging.builder import Arrangement
from recsa.engine.merging.strategies import arrange
from recsa.engine.merging.task import Task, free_pairs
from recsa.engine.pairwise.options import Options
from recsa.engine.posteriors.evidence import Evidence
from recsa.runtime.parallel import Workers


def find_homologs(everyone: Sequence[Record], database: Source, threads: int) -> Homologs:
    records = [Record("", x.residues.upper()) for x in Distinct.of(everyone).records if len(x)]
    if are_nucleic(records):
        return _not_sought("this is DNA or RNA")
    if len(records) > DEEP:
        return _not_sought(f"a family of over {DEEP} distinct sequences is deep enough not to gain")
    if len(records) < 2:
        return _not_sought("one sequence needs no aligning; --gather makes its relatives members")
    options = Options(default_scoring(), learned_scores=True)
    pairs = free_pairs(records, "fast", options)
    if pairs.median_identity() > CLOSE:
        return _not_sought("the family is close enough not to gain")
    with Workers(threads) as workers:
        draft = arrange(Task.free(pairs, options, Evidence()), workers)
        pool = pool_for(_probe(records, draft), chunks_of(database), workers)
        cells = LOCAL_CELLS / len(records)
        found = list(workers.map(lambda x: _relatives_of(x, pool, cells), records))
    used = {x.residues: some for x, some in zip(records, found, strict=True) if some}
    count = len({relative.name for some in used.values() for relative in some})
    informed = sum(record.residues.upper() in used for record in everyone)
    note = f"{count} homologs inform {informed} of {len(everyone)} sequences"
    return Homologs(used, note if used else "no homolog was found")


def _not_sought(reason: str) -> Homologs:
    return Homologs({}, f"no homologs were sought, as {reason}")


def _probe(records: Sequence[Record], draft: Arrangement) -> str:
    """A piece of each member, one after another: the piece that the draft is surest of, and so one
    of what the family shares.
    """
    probe = ""
    # The shortest go first, and leave to the others what they do not need.
    for k in reversed(range(len(records))):
        allowed, masked = (PROBE_RESIDUES - len(probe)) // (k + 1), _masked(records[k])
        sureness = draft.confidence[draft.builder.places(k)] - [x == "X" for x in masked]
        totals = np.cumsum(np.r_[0, np.rint(100 * sureness)])
        length = min(allowed, len(masked))
        start = int(np.argmax(totals[length:] - totals[:-length]))
        probe += masked[start : start + length]
    return probe


def _relatives_of(member: Record, pool: Pool, cells: float) -> list[Relative]:
    masked = _masked(member)
    best = ranked(masked, pool)[:MOST_CANDIDATES]
    affordable = int(np.searchsorted(np.cumsum(list(map(len, best))) * len(member), cells))
    candidates = [
        Record(text_of(x, "name"), residues_of(x))
        for x in best[: max(affordable, FEWEST_CANDIDATES)]
    ]
    return relatives_among(member.residues, masked, candidates)


def _masked(record: Record) -> str:
    """With X for its stretches of low complexity, which are alike in unrelated proteins."""
    if len(record) < SIMPLE_WINDOW:
        return record.residues
    windows = np.lib.stride_tricks.sliding_window_view(
        np.frombuffer(record.codes, np.uint8), SIMPLE_WINDOW
    )
    frequencies = (windows[:, :, None] == windows[:, None, :]).mean(axis=2)
    is_simple = (-np.log2(frequencies).mean(axis=1)).round(6) <= SIMPLE_BITS
    is_masked = np.convolve(is_simple, np.ones(SIMPLE_WINDOW)) > 0
    return "".join(
        "X" if hidden else x for x, hidden in zip(record.residues, is_masked, strict=True)
    )
