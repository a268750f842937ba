"""A family's page."""

import re
from collections.abc import Sequence

from markupsafe import Markup

from recsa.constraints.selection import Selection
from recsa.motifs.library import Provenance
from recsa.multiple.result import FamilyAlignment
from recsa.report.pages import render
from recsa.report.summary import Summary
from recsa.scoring import Scoring
from recsa.sequences import Record

# A CSS class for each group of residues; the groups are those of Clustal X.
_GROUPS = {
    "h": ("AILMFWV", "hydrophobic"),
    "p": ("KR", "positive"),
    "n": ("DE", "negative"),
    "o": ("NQST", "polar"),
    "a": ("HY", "aromatic"),
    "c": ("C", "cysteine"),
    "g": ("G", "glycine"),
    "r": ("P", "proline"),
}
_RUNS = re.compile("|".join(f"(?P<{name}>[{group[0]}]+)" for name, group in _GROUPS.items()))


def family_page(
    summary: Summary,
    records: Sequence[Record],
    alignment: FamilyAlignment,
    selection: Selection,
    scoring: Scoring,
    library: Provenance | None,
) -> str:
    sites = [
        (constraint, site, [r.name for k, r in enumerate(records) if k not in site.spans])
        for constraint, site in zip(selection.constraints, alignment.sites, strict=True)
    ]
    return render(
        "family.html",
        summary=summary,
        sites=sites,
        rows=[(record, _row(alignment, k)) for k, record in enumerate(records)],
        ruler="".join(f"{column:>10}" for column in range(10, summary.columns + 1, 10)),
        name_width=min(max(len(record.name) for record in records), 28) + 2,
        groups=_GROUPS,
        rejected=[candidate for candidate in selection.candidates if not candidate.used],
        scoring=scoring,
        library=library,
    )


def _row(alignment: FamilyAlignment, sequence: int) -> Markup:
    """A row with its residues coloured and its bound occurrences marked."""
    row, pieces, done = alignment.rows[sequence], [], 0
    for site in alignment.sites:
        if sequence in site.spans:
            first, stop = site.columns
            marked = Markup("<mark>{}</mark>").format(_coloured(row[first:stop]))
            pieces += [_coloured(row[done:first]), marked]
            done = stop
    return Markup().join([*pieces, _coloured(row[done:])])


def _coloured(residues: str) -> Markup:
    escaped = str(Markup.escape(residues))
    return Markup(_RUNS.sub(lambda run: f"<i class={run.lastgroup}>{run[0]}</i>", escaped))
