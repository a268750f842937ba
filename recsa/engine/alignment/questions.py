"""Puts an alignment's sites to the judge, as questions about its distinct rows."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from recsa.core.sequences import GAP, Span
from recsa.engine.alignment.result import Alignment, Marked
from recsa.engine.constraints.reviewed import base_name
from recsa.engine.posteriors.evidence import Evidence
from recsa.engine.trees.newick import parse_newick
from recsa.engine.trees.tree import without_copies
from recsa.engine.verdicts.judging import Case
from recsa.engine.verdicts.replay import Block, Replay
from recsa.engine.verdicts.signs import Question
from recsa.runtime.compiled.arrays import Floats, Ints


def case_of(alignment: Alignment, sites: Sequence[Marked], evidence: Evidence) -> tuple[Case, Ints]:
    """Also each row's number in the case. The order of those depends on the rows' text alone."""
    by_row = defaultdict(list)
    for k, row in enumerate(alignment.rows):
        by_row[row.upper()].append(k)
    rows, index = sorted(by_row), np.empty(len(alignment.rows), np.int64)
    copies = [by_row[row] for row in rows]
    index[np.concatenate(copies)] = np.arange(len(rows)).repeat(list(map(len, copies)))
    leaders = [alike[0] for alike in copies]
    confidence = [alignment.residue_confidence[k] for k in leaders]

    blocks = [Block(x.columns, set(index[list(x.spans)].tolist())) for x in alignment.sites]
    tree = without_copies(parse_newick(alignment.tree, alignment.names), copies)
    replay = Replay(rows, tree, blocks, evidence.among(leaders))
    domains, questions = _domains([x.constraint for x in alignment.sites], blocks), []
    for site in sites:
        owners = np.unique(index[list(site.owners)]).tolist() or [_surest(rows, confidence, site)]
        around = (x.carriers for x in domains if site.column in range(*x.columns))
        relatives = set[int]().union(*(x for x in around if not set(owners).isdisjoint(x)))
        questions.append(Question(site.column, site.expected, owners, relatives))
    names = set(alignment.unrelated)
    unrelated = {int(index[k]) for k, name in enumerate(alignment.names) if name in names}
    return Case(rows, confidence, replay, questions, unrelated), index


def _domains(names: Sequence[str], blocks: Sequence[Block]) -> list[Block]:
    """The constraints of one pattern or profile together."""
    found: dict[str, tuple[Span, set[int]]] = {}
    for name, ((first, stop), carriers) in zip(map(base_name, names), blocks, strict=True):
        (first, _), earlier = found.get(name, ((first, stop), set()))
        found[name] = (first, stop), earlier.union(carriers)
    return [Block(*x) for x in found.values()]


def _surest(rows: Sequence[str], confidence: Sequence[Floats], site: Marked) -> int:
    """It stands in for an owner: the row that is surest of an expected residue in the column."""

    def sureness(k: int) -> tuple[bool, float]:
        row, at = rows[k], site.column
        sure = 0 if row[at] == GAP else confidence[k][at - row.count(GAP, 0, at)]
        return row[at] in site.expected, round(float(sure), 2)

    return max(range(len(rows)), key=sureness)
