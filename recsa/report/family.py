"""A family's page. The viewer and the figures are drawn in the browser from the data here."""

import re
import zlib
from base64 import b64encode
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from recsa.core.choices import PRODUCTS
from recsa.engine.alignment.costs import constraint_costs
from recsa.engine.alignment.numbering import Numbering, reference_numbers
from recsa.engine.alignment.outcome import Outcome
from recsa.engine.alignment.residues import NO_PREDICTION
from recsa.engine.constraints.criteria import Criteria
from recsa.engine.trees.newick import parse_newick
from recsa.io.results.features import colours_of
from recsa.io.tables import format_number
from recsa.report.colours import BACKGROUNDS, ELEMENTS, GRADE_COLOURS, SHADES
from recsa.report.excerpts import ruler_of
from recsa.report.logo import logo_of, logo_of_columns
from recsa.report.overview import domain_carriers, layouts, site_rows, variant_rows
from recsa.report.pages import render, versions
from recsa.report.summary import Summary

_GAP_RUN = re.compile(r"-{3,}")
_MOST_CARDS, _CONSERVED_IN_LOGO = 2, 30
"""Above the viewer, which has to start on the first screen."""
_LINKED = [
    "alignment.fasta",
    *(x for x in PRODUCTS if x not in ("report.html", "distances.tsv", "pymol.pml")),
]
"""The files that the workflow writes for every family."""


def family_page(summary: Summary, outcome: Outcome, tables: Mapping[str, str]) -> str:
    """It holds the `tables`, by their names."""
    alignment, size = outcome.annotated, len(outcome.alignment.rows)
    accessions = [hit.entry.accession for _, hit in outcome.domains]
    colours = colours_of([*(site.constraint for site in alignment.sites), *accessions])
    palette = {name: f"#{colour}" for name, colour in colours.items()}
    numbers, cards = reference_numbers(alignment), _cards(outcome, palette)
    rows, carriers = site_rows(outcome, numbers), domain_carriers(outcome)
    shared = [x for x in cards if 2 * x["carriers"] > size or x["constraint"].from_user]
    patterns = sorted(
        (x for x in shared if not x["constraint"].domain), key=lambda x: -x["carriers"]
    )
    first_cards = sorted(patterns[: 1 if rows.first else _MOST_CARDS], key=lambda x: x["number"])
    first_cards = [] if len(rows.first) > _MOST_CARDS else first_cards
    conserved = [] if first_cards else outcome.columns.most_conserved(_CONSERVED_IN_LOGO)
    entries = {hit.entry.accession: hit.entry for _, hit in outcome.domains}
    packed = {name: b64encode(zlib.compress(x.encode())).decode() for name, x in tables.items()}
    homologs = outcome.prepared.gathered or outcome.homologs
    return render(
        "family.html",
        summary=summary,
        reference=alignment.reference,
        bound=len(cards) + sum(x.is_one_residue for x in outcome.selection.constraints),
        first_cards=first_cards,
        further_cards=[x for x in shared if x not in first_cards],
        rare_cards=[x for x in cards if x not in shared],
        site_rows=rows,
        variants=variant_rows(outcome, numbers),
        no_prediction=NO_PREDICTION,
        caveat=outcome.conservation.caveat,
        has_numbered_names=any("#" in x for x in [*palette, *(y.name for y in alignment.marked)]),
        descriptions={x.motif.name: x.description for x in outcome.selection.constraints},
        homologs=homologs and homologs.note,
        vectors=outcome.vectors and outcome.vectors.note,
        advice=outcome.advice(),
        informed=[
            (x.name, [y.name for y in some])
            for x in outcome.family.everyone
            if outcome.homologs and (some := outcome.homologs.of(x))
        ],
        conserved=[(at, numbers[at] if numbers else at + 1) for at in conserved],
        conserved_logo=logo_of_columns(conserved, alignment.rows),
        sites=alignment.sites,
        domains=[(entries[x], colours[x], count) for x, count in carriers.most_common()],
        data=_data(outcome, palette) | {"name": summary.family, "tables": packed, "files": _LINKED},
        shades=SHADES,
        costs=constraint_costs(outcome.listed_pairs, outcome.options.scoring),
        number=format_number,
        rejected=[row for row in outcome.selection.candidates if not row.constraint],
        parameters=list(_parameters(outcome)),
        versions=versions(),
        library=outcome.library,
    )


def _cards(outcome: Outcome, palette: Mapping[str, str]) -> list[dict[str, Any]]:
    """One for each motif, and for each domain with its stretches. Known residues are in a table."""
    alignment, cards = outcome.alignment, dict[str, dict[str, Any]]()
    constraints = {x.motif.name: x for x in outcome.selection.constraints}
    for number, site in enumerate(alignment.sites):
        if not (constraint := constraints[site.constraint]).is_one_residue:
            name, colour = constraint.domain or site.constraint, palette[site.constraint]
            first = {"name": name, "number": number, "constraint": constraint, "colour": colour}
            cards.setdefault(name, first | {"sites": []})["sites"].append(site)
    for card in cards.values():
        carriers = {k for site in card["sites"] for k in site.spans}
        card["carriers"] = len(carriers)
        card["lacking"] = [name for k, name in enumerate(alignment.names) if k not in carriers]
        card["logos"] = [logo_of(site, alignment.rows) for site in card["sites"]]
    return list(cards.values())


def _data(outcome: Outcome, palette: Mapping[str, str]) -> dict[str, Any]:
    """For the viewer and the figures."""
    alignment, residues, columns = outcome.annotated, outcome.residues, outcome.columns
    numbering, names = Numbering(alignment), alignment.names
    site_colours = [palette[site.constraint] for site in alignment.sites]
    leading = {*residues.leading, *residues.variants}
    numbers, ruler = list(map(numbering.numbers, range(len(names)))), None
    if (k := outcome.reference) is not None:
        states = outcome.family.everyone[k].secondary
        ruler = ruler_of(names[k], numbering.positions(k).tolist(), numbers[k], states)._asdict()
    return {
        "names": names,
        "descriptions": [record.description for record in outcome.family.everyone],
        "rows": [_GAP_RUN.sub(lambda run: str(len(run[0])), row) for row in alignment.rows],
        "width": len(alignment.rows[0]),
        "firstNumbers": {k: x[0] for k, x in enumerate(numbers) if x and x[0] != 1},
        "ownNumbers": {k: x for k, x in enumerate(numbers) if names[k] in alignment.numbers},
        "dropped": numbering.dropped,
        "reference": ruler,
        "residueConfidence": [_digits(some) for some in alignment.residue_confidence],
        "confidence": _percent(alignment.column_confidence),
        "conservation": _percent(columns.conservation),
        "grades": "".join(map(str, outcome.conservation.grades.tolist())),
        "gradeColours": GRADE_COLOURS,
        "filled": _percent(columns.filled),
        "core": columns.core(),
        "layouts": layouts(outcome),
        "marked": [(x.column, x.name, n in leading) for n, x in enumerate(residues.sites)],
        "sites": [
            {"name": x.constraint, "columns": x.columns, "spans": x.spans, "colour": colour}
            for x, colour in zip(alignment.sites, site_colours, strict=True)
        ],
        "domains": [
            (k, x.start, x.end, f"{x.entry.accession} {x.entry.name}", palette[x.entry.accession])
            for k, x in outcome.domains
        ],
        "joins": [(a, b, round(h, 4)) for a, b, h in parse_newick(alignment.tree, names)],
        "colours": BACKGROUNDS,
        "elements": ELEMENTS,
    }


def _digits(confidence: Any) -> str:
    return ((confidence * 10).clip(0, 9) + ord("0")).astype(np.uint8).tobytes().decode()


def _percent(fractions: Any) -> list[int]:
    return list(np.rint(100 * fractions).astype(int).tolist())


def _parameters(outcome: Outcome) -> Iterator[tuple[str, object]]:
    scoring = outcome.options.scoring
    yield from (("strategy", outcome.strategy), ("algorithm", outcome.options.algorithm))
    yield "matrix", scoring.name
    is_plain = scoring.name == "BLOSUM62" and not outcome.options.learned_scores
    hint = " (they are used if no matrix is named and they are not turned off)" * is_plain
    yield "learned_scores", f"{str(outcome.options.learned_scores).lower()}{hint}"
    yield from (("gap_open", f"{scoring.gap_open:g}"), ("gap_extend", f"{scoring.gap_extend:g}"))
    for key, value in asdict(Criteria.of(outcome.settings)).items():
        yield key, f"{value:g}" if isinstance(value, int | float) else ", ".join(value) or "none"
