"""The files that can be made of a family's outcome."""

from collections.abc import Sequence
from pathlib import Path

from recsa.formats.alignments import format_alignment, format_names, written_names
from recsa.formats.atomic import Content
from recsa.formats.measures import format_confidence, format_distances
from recsa.formats.pairs import format_pairs
from recsa.formats.sites import format_candidates, format_features, format_sites
from recsa.multiple.arrange import distance_rows
from recsa.multiple.family import Outcome


def alignment_files(path: Path, kind: str, outcome: Outcome) -> dict[Path, Content]:
    """The alignment, with a table of names beside it if the format cannot hold them."""
    names = outcome.alignment.names
    files: dict[Path, Content] = {
        path: format_alignment(kind, outcome.family.everyone, outcome.alignment)
    }
    if (written := written_names(kind, names)) != list(names):
        files[path.with_name(f"{path.name}.names.tsv")] = format_names(written, names)
    return files


def product(kind: str, name: str, outcome: Outcome, warnings: Sequence[str]) -> Content:
    """One of `recsa.choices.PRODUCTS`, for the family of this name."""
    alignment = outcome.alignment

    def report() -> str:
        from recsa.report.family import family_page
        from recsa.report.summary import summarize

        return family_page(summarize(name, outcome, warnings), outcome)

    def distances() -> Content:
        rows = distance_rows(
            outcome.pairs, outcome.family.index, outcome.strategy, outcome.recipe.options
        )
        return format_distances(alignment.names, rows)

    makers = {
        "constraints": lambda: format_sites(alignment),
        "candidates": lambda: format_candidates(outcome.selection.candidates),
        "confidence": lambda: format_confidence(alignment),
        "features": lambda: format_features(alignment),
        "tree": lambda: alignment.tree,
        "pairs": lambda: format_pairs(
            outcome.listed_pairs, [x.name for x in outcome.selection.motifs]
        ),
        "distances": distances,
        "report": report,
    }
    return makers[kind]()
