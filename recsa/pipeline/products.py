"""The files that can be made of a family's outcome."""

import logging
from collections.abc import Sequence
from pathlib import Path

from recsa.errors import listing
from recsa.formats.alignments import format_alignment, replaced_letters
from recsa.formats.atomic import Content
from recsa.formats.codons import CODON
from recsa.formats.features import format_features
from recsa.formats.measures import format_confidence, format_distances
from recsa.formats.names import format_names, written_names
from recsa.formats.pairs import format_pairs
from recsa.formats.sites import format_candidates, format_functional, format_sites
from recsa.formats.written import Written
from recsa.multiple.arrange import distance_rows
from recsa.multiple.family import Outcome
from recsa.multiple.newick import renamed_newick
from recsa.sequences import GAP

_log = logging.getLogger("recsa")


def alignment_files(path: Path, kind: str, written: Written) -> dict[Path, Content]:
    """If the format changes names, a table of them and a tree with them go beside the alignment."""
    names, files = written.alignment.names, dict[Path, Content]()
    files[path] = format_alignment(kind, written)
    if (changed := written_names(kind, names)) != list(names):
        files[path.with_name(f"{path.name}.names.tsv")] = format_names(changed, names)
        files[path.with_name(f"{path.name}.tree.nwk")] = tree_for(kind, written)
    return files


def tree_for(kind: str, written: Written) -> str:
    """The guide tree, with the names that the alignment has in this format."""
    names, tree = written.alignment.names, written.alignment.tree
    changed = written_names(kind, names)
    return tree if changed == list(names) else renamed_newick(tree, names, changed)


def warn_about_format(kind: str, written: Written, source: str) -> None:
    """Say what the format's readers would not have taken."""
    names, rows = written.alignment.names, written.alignment.rows
    pairs = zip(names, written_names(kind, names), strict=True)
    if renamed := [f"{old} as {new}" for old, new in pairs if old != new]:
        _log.warning("%s: in %s, wrote %s", source, kind, listing(renamed))
    for old, new in replaced_letters(kind, written).items():
        if owners := [name for name, row in zip(names, rows, strict=True) if old in row]:
            _log.warning(
                "%s: in %s, replaced %s by %s in %s", source, kind, old, new, listing(owners)
            )


def warn_about_trimmed(written: Written, source: str) -> None:
    rows = zip(written.alignment.names, written.alignment.rows, strict=True)
    if emptied := [name for name, row in rows if not row.strip(GAP)]:
        _log.warning("%s: trimming leaves no residue of %s", source, listing(emptied))


def product(
    kind: str, name: str, outcome: Outcome, written: Written, warnings: Sequence[str]
) -> Content:
    """One of `recsa.choices.PRODUCTS`, for the family of this name."""
    alignment = outcome.alignment

    def report() -> str:
        from recsa.report.family import family_page
        from recsa.report.summary import summarize

        return family_page(summarize(name, outcome, warnings), outcome)

    def distances() -> Content:
        index, options = outcome.family.index, outcome.recipe.options
        rows = distance_rows(outcome.pairs, index, outcome.strategy, options)
        return format_distances(alignment.names, rows)

    def pairs() -> Content:
        return format_pairs(outcome.listed_pairs, [x.name for x in outcome.selection.motifs])

    makers = {
        "constraints": lambda: format_sites(alignment),
        "candidates": lambda: format_candidates(outcome.selection.candidates),
        "confidence": lambda: format_confidence(alignment),
        "features": lambda: format_features(outcome, CODON if written.in_codons else 1),
        "functional": lambda: format_functional(outcome.functional, alignment.names),
        "tree": lambda: alignment.tree,
        "pairs": pairs,
        "distances": distances,
        "report": report,
    }
    return makers[kind]()
