"""The files that can be made of a family's outcome."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from recsa.alignment.pymol import pymol_script
from recsa.errors import listing
from recsa.family import Outcome
from recsa.formats.alignments import format_alignment, replaced_letters
from recsa.formats.atomic import Content
from recsa.formats.codons import CODON
from recsa.formats.features import format_features
from recsa.formats.measures import format_confidence, format_distances
from recsa.formats.names import format_names
from recsa.formats.pairs import format_pairs
from recsa.formats.sites import format_candidates, format_functional, format_sites
from recsa.formats.tables import format_table
from recsa.formats.written import Written
from recsa.parallel import Workers
from recsa.trees.clustering import pair_distances
from recsa.trees.newick import renamed_newick
from recsa.trees.subsequences import Subsequences

_log = logging.getLogger("recsa")


def alignment_files(path: Path, kind: str, written: Written) -> dict[Path, Content]:
    """If the format changes names, a table of them and a tree with them go beside the alignment.

    So does the tree of an alignment that has lost rows.
    """
    names, files = written.alignment.names, dict[Path, Content]()
    files[path] = format_alignment(kind, written)
    if (changed := written.names_in(kind)) != list(names):
        files[path.with_name(f"{path.name}.names.tsv")] = format_names(changed, names)
    if changed != list(names) or written.lost_rows:
        files[path.with_name(f"{path.name}.tree.nwk")] = tree_for(kind, written)
    return files


def tree_for(kind: str, written: Written) -> str:
    """The guide tree, with the names that the alignment has in this format."""
    names, tree = written.alignment.names, written.alignment.tree
    changed = written.names_in(kind)
    return tree if changed == list(names) else renamed_newick(tree, names, changed)


def warn_about_format(kind: str, written: Written, source: str) -> None:
    """Say what the format's readers would not have taken."""
    names, rows = written.alignment.names, written.alignment.rows
    pairs = zip(names, written.names_in(kind), strict=True)
    if renamed := [f"{old} as {new}" for old, new in pairs if old != new]:
        _log.warning("%s: in %s, wrote %s", source, kind, listing(renamed))
    for old, new in replaced_letters(kind, written).items():
        if owners := [name for name, row in zip(names, rows, strict=True) if old in row]:
            _log.warning(
                "%s: in %s, replaced %s by %s in %s", source, kind, old, new, listing(owners)
            )


def warn_about_stops(written: Written, source: str) -> None:
    if written.lost_stops:
        names = listing(written.lost_stops)
        _log.warning("%s: the final stop of %s was dropped to keep the length", source, names)
    if written.with_stops:
        _log.info(
            "%s: %d genes end in a stop, which codeml and IQ-TREE refuse; --final-stops drop leaves"
            " them out",
            *(source, len(written.with_stops)),
        )


def warn_about_trimmed(written: Written, source: str) -> None:
    if emptied := written.lost_rows:
        names = listing(emptied, len(emptied))
        _log.warning("%s: trimming leaves no residue of %s, whose rows are left out", source, names)


def tell_who_differs(outcome: Outcome, source: str) -> None:
    residues, names = outcome.residues, outcome.alignment.names
    if residues.functional:
        differing = [names[k] for k in residues.differing()]
        count = f"{len(differing)} of {len(names)} differ at a functional site"
        _log.info("%s: %s%s%s", source, count, ": " * bool(differing), listing(differing, 20))


def product(
    kind: str, name: str, outcome: Outcome, written: Written, warnings: Sequence[str]
) -> Content:
    """One of `recsa.choices.PRODUCTS`, for the family of this name."""
    alignment = outcome.alignment
    numbered = outcome.answered if outcome.recipe.reference else alignment

    def report() -> str:
        from recsa.report.family import family_page
        from recsa.report.summary import summarize

        return family_page(summarize(name, outcome, warnings), outcome)

    def distances() -> Content:
        return format_distances(alignment.names, _distance_rows(outcome))

    def pairs() -> Content:
        return format_pairs(outcome.listed_pairs, [x.name for x in outcome.selection.motifs])

    makers = {
        "constraints": lambda: format_sites(numbered),
        "candidates": lambda: format_candidates(outcome.selection.candidates),
        "confidence": lambda: format_confidence(numbered),
        "features": lambda: format_features(outcome, CODON if written.in_codons else 1),
        "functional": lambda: format_functional(outcome.functional, numbered),
        "residues": lambda: format_table(outcome.residues.header, outcome.residues.rows()),
        "pymol": lambda: pymol_script(outcome.answered),
        "tree": lambda: alignment.tree,
        "pairs": pairs,
        "distances": distances,
        "report": report,
    }
    return makers[kind]()


def _distance_rows(outcome: Outcome) -> Iterator[list[float]]:
    """Between everyone, by the measure that the strategy builds its tree on."""
    everyone, options = np.array(outcome.family.index), outcome.recipe.options
    if outcome.strategy == "accurate":
        matrix = pair_distances(outcome.pairs, options.scoring)
        yield from (matrix[k, everyone].tolist() for k in everyone)
        return
    with Workers(options.threads) as workers:
        measure = Subsequences(outcome.pairs.records, workers)
        for some in np.array_split(everyone, len(everyone) // 256 + 1):
            yield from (row[everyone].tolist() for row in measure.to(some).T)
