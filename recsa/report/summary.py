"""One row a family: summary.tsv and the index page."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from urllib.parse import quote

from recsa.engine.alignment.outcome import Outcome
from recsa.engine.language.constants import LOW_CONFIDENCE
from recsa.engine.motifs.library import Provenance
from recsa.report.pages import render

DONE, FAILED = "done", "failed"


class Summary(NamedTuple):
    """The fields are the columns of summary.tsv. A failed family has no numbers."""

    family: str
    status: str
    sequences: int | str = ""
    columns: int | str = ""
    constraints: int | str = ""
    strategy: str = ""
    pairs: int | str = ""
    pairs_simd: int | str = ""
    pairs_slp: int | str = ""
    mean_identity: str = ""
    note: str = ""
    warning: str = ""
    differing: int | str = ""
    unrelated: int | str = ""
    confidence: str = ""
    warnings: int | str = ""

    @property
    def is_doubtful(self) -> bool:
        return bool(self.confidence) and float(self.confidence) < LOW_CONFIDENCE

    @property
    def needs_a_look(self) -> bool:
        flags = self.differing, self.unrelated, self.is_doubtful, self.warning
        return self.status == FAILED or any(flags)


def summarize(family: str, outcome: Outcome, warnings: Sequence[str]) -> Summary:
    rows, pairs = outcome.alignment.rows, outcome.listed_pairs
    by_automata = int(pairs.by_automata.sum())
    return Summary(
        family=family,
        status=DONE,
        sequences=len(rows),
        columns=len(rows[0]),
        constraints=len(outcome.alignment.sites),
        strategy=outcome.strategy,
        pairs=len(pairs.first),
        pairs_simd=len(pairs.first) - by_automata,
        pairs_slp=by_automata,
        mean_identity=f"{pairs.identities.mean():.3f}" if len(pairs.first) else "",
        note=outcome.describe(),
        warning="; ".join(warnings),
        differing=len(outcome.residues.differing()),
        unrelated=len(outcome.alignment.unrelated),
        confidence="" if outcome.confidence is None else f"{outcome.confidence:.2f}",
        warnings=len(warnings),
    )


def index_page(
    summaries: Sequence[Summary],
    library: Provenance | None,
    warnings: Sequence[str] = (),
    links_in_report: Mapping[str, str] | None = None,
) -> str:
    """For results/; or with the families' `links_in_report`, for Snakemake's report."""
    links = links_in_report or {x.family: f"{quote(x.family, '')}/report.html" for x in summaries}
    ordered = sorted(summaries, key=lambda summary: summary.status != FAILED)
    return render(
        "index.html",
        rows=[(summary, links[summary.family]) for summary in ordered],
        failed=sum(summary.status == FAILED for summary in summaries),
        constrained=sum(bool(summary.constraints) for summary in summaries),
        flagged=sum(summary.needs_a_look for summary in summaries),
        library=library,
        warnings=warnings,
        in_report=bool(links_in_report),
    )
