"""The stages of a family's alignment, and the call that runs them all."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from recsa.constraints.pick import pick
from recsa.constraints.selection import Selection
from recsa.errors import RecsaError
from recsa.motifs.library import Library
from recsa.motifs.motif import Motif
from recsa.motifs.scan import scan
from recsa.multiple.blocks import Block, Blocks, Occurrence
from recsa.multiple.occurrences import choose_occurrences
from recsa.multiple.progressive import merge
from recsa.multiple.result import FamilyAlignment, Site
from recsa.multiple.seeds import choose_seeds
from recsa.multiple.tree import Tree, distances, guide_tree
from recsa.multiple.verify import verify
from recsa.pairwise.align import align_records, as_motifs
from recsa.pairwise.options import Options
from recsa.pairwise.results import PairTable
from recsa.scoring import Scoring, default_scoring
from recsa.sequences import Record, as_records


def align_family(
    sequences: Iterable[str] | Mapping[str, str],
    motifs: Iterable[Motif] = (),
    scoring: Scoring | None = None,
    threads: int = 1,
    *,
    library: Library | None = None,
    strategy: str = "auto",
    algorithm: str = "auto",
) -> FamilyAlignment:
    """Align a family so that each constraint's occurrences share one block of columns.

    `motifs` bind every sequence, in the order given. From a `library`, the specific patterns
    that at least half of the sequences carry bind those sequences. The `strategy` accurate aligns
    all pairs first, fast only those with a seed sequence, and auto chooses by the family's size.

    >>> family = align_family(["MGKSWC", "MGKTLWC", "GKSWC"], [Motif.from_prosite("G-K-[ST]")])
    >>> family.rows
    ('MGKS-WC', 'MGKTLWC', '-GKS-WC')
    >>> family.sites[0].columns
    (1, 4)
    """
    records, scoring = as_records(sequences), scoring or default_scoring()
    if not records:
        raise RecsaError("a family needs at least one sequence")
    if library and (warning := library.warning_for(records)):
        warnings.warn(warning, stacklevel=2)
    options = Options(scoring, algorithm=algorithm, threads=threads)
    return run_stages(records, as_motifs(motifs), library, options, strategy)[1]


def run_stages(
    records: Sequence[Record],
    motifs: Sequence[Motif],
    library: Library | None,
    options: Options,
    strategy: str,
) -> tuple[Selection, FamilyAlignment]:
    """Scan, pick, align pairs and merge in memory, as the workflow does through files."""
    selection = pick(records, motifs, scan(records, library) if library else ())
    pairs = family_pairs(records, selection, options, strategy)
    return selection, merge_pairs(selection, pairs, options.scoring)[0]


def family_pairs(
    records: Sequence[Record], selection: Selection, options: Options, strategy: str
) -> PairTable:
    """Align the pairs that the strategy needs, each bound by the constraints that both carry."""
    options = replace(options, mode="semiglobal")
    carried, seeds = selection.carried(len(records)), choose_seeds(records, strategy)
    return align_records(records, selection.motifs, options, carried, seeds)


def merge_pairs(
    selection: Selection, pairs: PairTable, scoring: Scoring
) -> tuple[FamilyAlignment, Tree]:
    """Build the multiple alignment from the pairwise ones, and verify it."""
    records, motifs = pairs.records, selection.motifs
    chosen = choose_occurrences(selection.constraints, pairs)
    occurrences = [
        {k: Occurrence.of(motif, records[k], span) for k, span in spans.items()}
        for motif, spans in zip(motifs, chosen, strict=True)
    ]
    own_blocks: list[Blocks] = [{} for _ in records]
    for number, motif in enumerate(motifs):
        for sequence, occurrence in occurrences[number].items():
            own_blocks[sequence][number] = Block.of(motif, occurrence)

    tree = guide_tree(distances(pairs, scoring))
    rows, blocks = merge(pairs, scoring, tree, own_blocks)
    columns = [(blocks[number].start, blocks[number].end) for number in range(len(motifs))]
    verify(records, rows, list(zip(motifs, columns, occurrences, strict=True)))
    sites = tuple(map(Site, (motif.name for motif in motifs), columns, chosen))
    return FamilyAlignment(tuple(record.name for record in records), tuple(rows), sites), tree
