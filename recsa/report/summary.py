"""One row a family: summary.tsv and the index page."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple
from urllib.parse import quote

from recsa.constraints.selection import Selection
from recsa.formats.tables import format_table
from recsa.motifs.library import Provenance
from recsa.multiple.result import FamilyAlignment
from recsa.report.pages import render


class Summary(NamedTuple):
    """The fields are the columns of summary.tsv."""

    family: str
    sequences: int
    columns: int
    constraints: int
    pairs: int
    pairs_simd: int
    pairs_slp: int
    mean_identity: str
    note: str
    warning: str


def summarize(
    family: str,
    alignment: FamilyAlignment,
    selection: Selection,
    pairs: Iterable[Mapping[str, str]],
    warning: str | None,
) -> Summary:
    """`pairs` are the rows of the family's pairs.tsv."""
    kernels: Counter[str] = Counter()
    identity = 0.0
    for pair in pairs:
        kernels[pair["kernel"]] += 1
        identity += float(pair["identity"])
    return Summary(
        family=family,
        sequences=len(alignment.rows),
        columns=len(alignment.rows[0]),
        constraints=len(alignment.sites),
        pairs=kernels.total(),
        pairs_simd=kernels["simd"],
        pairs_slp=kernels["slp"],
        mean_identity=f"{identity / kernels.total():.3f}" if kernels else "",
        note=selection.describe(len(alignment.rows)),
        warning=warning or "",
    )


def format_summary(summaries: Sequence[Summary]) -> Iterator[str]:
    return format_table(Summary._fields, summaries)


def index_page(summaries: Sequence[Summary], library: Provenance | None) -> str:
    return render(
        "index.html",
        rows=[(summary, f"{quote(summary.family)}/report.html") for summary in summaries],
        constrained=sum(summary.constraints > 0 for summary in summaries),
        warnings=sorted({summary.warning for summary in summaries} - {""}),
        library=library,
    )
