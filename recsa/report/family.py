"""A family's page. The viewer and the figures are drawn in the browser from the data here."""

import math
import re
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from recsa.alignment.costs import constraint_costs
from recsa.alignment.result import FamilyAlignment
from recsa.family import Outcome, Recipe
from recsa.formats.features import colours_of
from recsa.formats.tables import format_number
from recsa.report.colours import BACKGROUNDS, SHADES
from recsa.report.logo import logo_of
from recsa.report.pages import render
from recsa.report.summary import Summary
from recsa.report.versions import versions
from recsa.rows import as_matrix
from recsa.sequences import GAP
from recsa.trees.newick import parse_newick

_GAP_RUN = re.compile(r"-{3,}")
_CHUNK_ROWS = 256


def family_page(summary: Summary, outcome: Outcome) -> str:
    alignment, records, recipe = outcome.alignment, outcome.family.everyone, outcome.recipe
    constraints = {x.motif.name: x for x in outcome.selection.constraints}
    accessions = [hit.entry.accession for _, hit in outcome.domains]
    palette = colours_of([*(site.constraint for site in alignment.sites), *accessions])
    colours = [f"#{palette[site.constraint]}" for site in alignment.sites]
    cards: dict[str, dict[str, Any]] = {}
    for number, site in enumerate(alignment.sites):
        constraint = constraints[site.constraint]
        first = {"constraint": constraint, "colour": colours[number], "number": number, "sites": []}
        cards.setdefault(constraint.domain or site.constraint, first)["sites"].append(site)
    for card in cards.values():
        carriers = {k for site in card["sites"] for k in site.spans}
        card["carriers"] = len(carriers)
        card["lacking"] = [name for k, name in enumerate(alignment.names) if k not in carriers]
        card["logos"] = [logo_of(site, alignment.rows) for site in card["sites"]]
    data = {
        "names": alignment.names,
        "descriptions": [record.description for record in records],
        "rows": [_GAP_RUN.sub(lambda run: str(len(run[0])), row) for row in alignment.rows],
        "width": summary.columns,
        "residueConfidence": [_digits(own) for own in alignment.residue_confidence],
        "confidence": np.rint(100 * alignment.column_confidence).astype(int).tolist(),
        "conservation": _conservation(alignment),
        "sites": [
            {"name": x.constraint, "columns": x.columns, "spans": x.spans, "colour": colour}
            for x, colour in zip(alignment.sites, colours, strict=True)
        ],
        "domains": [
            (
                k,
                hit.start,
                hit.end,
                f"{hit.entry.accession} {hit.entry.name}",
                f"#{palette[hit.entry.accession]}",
            )
            for k, hit in outcome.domains
        ],
        "joins": [(a, b, round(h, 4)) for a, b, h in parse_newick(alignment.tree, alignment.names)],
        "colours": BACKGROUNDS,
    }
    return render(
        "family.html",
        summary=summary,
        cards=cards,
        sites=alignment.sites,
        functional=outcome.functional,
        domains={
            x.entry.accession: (x.entry, palette[x.entry.accession]) for _, x in outcome.domains
        },
        data=data,
        shades=SHADES,
        costs=constraint_costs(outcome.listed_pairs, recipe.options.scoring),
        number=format_number,
        rejected=[row for row in outcome.selection.candidates if not row.constraint],
        parameters=list(_parameters(recipe, outcome.strategy)),
        versions=versions(),
        library=recipe.library and recipe.library.provenance,
    )


def _digits(confidence: Any) -> str:
    return ((confidence * 10).clip(0, 9) + ord("0")).astype(np.uint8).tobytes().decode()


def _conservation(alignment: FamilyAlignment) -> list[int]:
    """In percent: one minus a column's entropy over that of 20 letters, times its occupancy."""
    rows, width = alignment.rows, len(alignment.rows[0])
    counts = np.zeros(width * 128, np.int64)
    for start in range(0, len(rows), _CHUNK_ROWS):
        matrix = as_matrix(rows[start : start + _CHUNK_ROWS])
        filled = np.nonzero(matrix != ord(GAP))
        counts += np.bincount(filled[1] * 128 + matrix[filled], minlength=len(counts))
    table = counts.reshape(width, 128)
    shares = table / np.maximum(table.sum(axis=1, keepdims=True), 1)
    entropy = -(shares * np.log(np.maximum(shares, 1e-9))).sum(axis=1) / math.log(20)
    return np.rint(100 * (1 - entropy).clip(0) * table.sum(axis=1) / len(rows)).astype(int).tolist()


def _parameters(recipe: Recipe, strategy: str) -> Iterator[tuple[str, object]]:
    scoring = recipe.options.scoring
    yield from (("strategy", strategy), ("algorithm", recipe.options.algorithm))
    yield "matrix", scoring.name
    is_plain = scoring.name == "BLOSUM62" and not recipe.options.learned_scores
    hint = " (they are used if no matrix is named and they are not turned off)" * is_plain
    yield "learned_scores", f"{str(recipe.options.learned_scores).lower()}{hint}"
    yield from (("gap_open", f"{scoring.gap_open:g}"), ("gap_extend", f"{scoring.gap_extend:g}"))
    for key, value in asdict(recipe.criteria).items():
        yield key, f"{value:g}" if isinstance(value, int | float) else ", ".join(value) or "none"
