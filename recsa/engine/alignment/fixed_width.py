"""Takes columns or rows out of a finished alignment."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from recsa.core.messages import quietly
from recsa.core.rows import columns_of
from recsa.core.sequences import GAP
from recsa.engine.alignment.result import Alignment, Dropped, Site
from recsa.engine.trees.newick import format_newick, parse_newick


def keep_columns(
    alignment: Alignment, columns: Sequence[int], fewer: tuple[int, Sequence[int]] | None = None
) -> Alignment:
    """Only these columns, with a list of the residues that stood in the others.

    A sequence that loses part of its occurrence is no longer a carrier. With `fewer`, the rows from
    some number on keep their residues only in some of the columns.
    """
    kept = np.zeros(len(alignment.rows[0]), bool)
    kept[list(columns)] = True
    kept_before = np.concatenate([[0], np.cumsum(kept)])
    rows, confidence, dropped = [], [], list[Dropped]()
    is_open = kept
    for k, row in enumerate(alignment.rows):
        if fewer and k == fewer[0]:
            is_open = np.isin(np.arange(len(kept)), fewer[1])
        letters = np.where(is_open, np.frombuffer(row.encode(), np.uint8), np.uint8(ord(GAP)))
        rows.append(letters[kept].tobytes().decode())
        stays = is_open[columns_of(row)]
        confidence.append(alignment.residue_confidence[k][stays])
        if not stays.all():
            dropped += _dropped(alignment, k, is_open, kept_before)
    sites = (_moved(site, rows, kept_before) for site in alignment.sites)
    return replace(
        alignment,
        rows=tuple(rows),
        sites=tuple(site for site in sites if site.spans),
        residue_confidence=tuple(confidence),
        dropped=tuple(dropped),
    )


def keep_rows(alignment: Alignment, rows: Sequence[int]) -> Alignment:
    """Only these ascending rows, and their tree."""
    if len(rows) == len(alignment.rows):
        return alignment
    names, number = tuple(alignment.names[k] for k in rows), {k: n for n, k in enumerate(rows)}
    sites = (
        replace(
            site,
            spans={number[k]: x for k, x in site.spans.items() if k in number},
            mismatches={number[k]: x for k, x in site.mismatches.items() if k in number},
        )
        for site in alignment.sites
    )
    with quietly():  # About the leaves that are pruned.
        tree = parse_newick(alignment.tree, names)
    return replace(
        alignment,
        names=names,
        rows=tuple(alignment.rows[k] for k in rows),
        sites=tuple(sites),
        tree=format_newick(tree, names),
        residue_confidence=tuple(alignment.residue_confidence[k] for k in rows),
    )


def _dropped(
    alignment: Alignment, k: int, kept: NDArray[np.bool_], kept_before: NDArray[np.int64]
) -> Iterator[Dropped]:
    """One for each run of residues that are not in a `kept` column."""
    row = alignment.rows[k]
    residues, columns = row.replace(GAP, ""), columns_of(row)
    lost = np.flatnonzero(~kept[columns]).tolist()
    open_before = np.cumsum(kept)
    for _, group in groupby(lost, key=lambda at: open_before[columns[at]]):
        run = list(group)
        after = int(kept_before[columns[run[0]]])
        start, end = run[0], run[-1] + 1
        touched = tuple(
            site.constraint
            for site in alignment.sites
            if k in site.spans and site.spans[k][0] < end and start < site.spans[k][1]
        )
        yield Dropped(alignment.names[k], (start, end), residues[start:end], after, touched)


def _moved(site: Site, rows: Sequence[str], kept_before: NDArray[np.int64]) -> Site:
    """Its spans count the residues that the shortened `rows` have."""
    first, stop = kept_before[list(site.columns)].tolist()
    spans = {}
    for k, (start, end) in site.spans.items():
        if stop - first - rows[k].count(GAP, first, stop) == end - start:
            before = first - rows[k].count(GAP, 0, first)
            spans[k] = before, before + end - start
    mismatches = {k: count for k, count in site.mismatches.items() if k in spans}
    return Site(site.constraint, (first, stop), spans, mismatches)
