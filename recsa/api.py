"""`align_family`: from a Python call's arguments to the stages."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike

from recsa.alignment.result import FamilyAlignment
from recsa.constraints.criteria import DEFAULT_CRITERIA, Criteria, Pin
from recsa.cutting import Cut, cut_to_domain
from recsa.errors import RecsaError, listing
from recsa.family import Recipe, run_stages
from recsa.formats.known import COLUMNS, from_rows, read_known
from recsa.formats.seeds import read_seeds
from recsa.known import KnownSites, with_known
from recsa.motifs.library import Library
from recsa.motifs.motif import Motif
from recsa.naming import find_reference
from recsa.pairwise.align import as_motifs
from recsa.pairwise.options import Options
from recsa.scoring import Scoring, default_scoring
from recsa.seeds import Seed, SeedRow, with_seeds
from recsa.sequences import GAP, Record, as_records
from recsa.strands import on_the_other_strand, turned
from recsa.textfiles import Source
from recsa.trees.newick import parse_newick


def align_family(
    sequences: Iterable[str] | Mapping[str, str],
    motifs: Iterable[Motif | Pin] = (),
    scoring: Scoring | None = None,
    threads: int = 1,
    *,
    library: Library | None = None,
    criteria: Criteria = DEFAULT_CRITERIA,
    strategy: str = "auto",
    algorithm: str = "auto",
    add_to: Mapping[str, str] | None = None,
    tree: str | None = None,
    max_memory: int | None = None,
    keep_length: bool = False,
    learned_scores: bool = True,
    adjust_direction: bool = False,
    reference: str | None = None,
    sites: Source | Iterable[Sequence[object]] | None = None,
    domain: str | None = None,
    seeds: Iterable[Source | Mapping[str, str]] = (),
    homologs: Source | None = None,
) -> FamilyAlignment:
    """Align a family so that each constraint's occurrences share one block of columns.

    `motifs` bind every sequence, in the order given. A `library` adds the homologous sites of its
    specific patterns, and the sure stretches of its profiles' domains.

    `add_to` maps names to the rows of an alignment whose columns are kept; its
    sequences come first in the result. With `keep_length` it gets no new columns, and the result's
    `dropped` lists the residues that this costs. `tree` is a guide tree in Newick; `max_memory` is
    in bytes. Without a `scoring`, proteins get BLOSUM62 and, if `learned_scores`, those too;
    DNA and RNA get NUC.4.4. `adjust_direction` turns those that are on the other strand.

    `sites` are residues that you know: a file, or rows of sequence, position from 1, label and
    perhaps residue. `domain` is an accession or NAME:START-END, to align only that. The result
    gives positions in the numbering of the sequence `reference` too. Each of the `seeds` is a
    trusted alignment of parts of some sequences: a file, or rows by name. `homologs` is a
    FASTA file of proteins, whose relatives of the sequences inform the alignment.

    >>> family = align_family(["MGKSWC", "MGKTLWC", "GKSWC"], [Motif.from_prosite("G-K-[ST]")])
    >>> family.rows
    ('MGKS-WC', 'MGKTLWC', '-GKS-WC')
    >>> family.sites[0].columns
    (1, 4)
    """
    if homologs:
        from recsa.homologs.database import check_database

        check_database(homologs)
    given = list((add_to or {}).values())
    if len(set(map(len, given))) > 1:
        raise RecsaError("the rows of add_to differ in length")
    if keep_length and not given:
        raise RecsaError("keep_length needs add_to")
    records = [Record(name, row.replace(GAP, "")) for name, row in (add_to or {}).items()]
    records += _directed(as_records(sequences), records, adjust_direction)
    records = records if sites is None else with_known(records, _known(sites))
    if isinstance(seeds, str | PathLike | Mapping):
        raise TypeError("seeds takes a list of alignments")
    records = with_seeds(records, [seed for source in seeds for seed in _seeds(source)])
    old, new = records[: len(given)], records[len(given) :]
    cut = cut_to_domain(new, domain, library, threads, old) if domain else Cut(new, [])
    own = list(motifs)
    as_motifs(motif for motif in own if not isinstance(motif, Pin))
    if library and (warning := library.warning_for(records)):
        warnings.warn(warning, stacklevel=2)
    records = old + cut.records
    find_reference(reference, records)
    learned = learned_scores and scoring is None
    options = Options(scoring or default_scoring(), "global", algorithm, threads, learned)
    is_named = scoring is not None
    recipe = Recipe(
        options,
        own,
        library,
        criteria,
        strategy,
        max_memory,
        keep_length,
        is_named,
        reference,
        homologs,
    )
    names = [record.name for record in records]
    guide = (
        None if tree is None else parse_newick(tree, names, partial(warnings.warn, stacklevel=3))
    )
    outcome = run_stages(records, recipe, guide, given)
    used = {
        x.name: tuple(y.name for y in some)
        for x in records
        if outcome.homologs and (some := outcome.homologs.of(x))
    }
    return replace(outcome.answered, without_domain=tuple(cut.without), homologs=used)


def _directed(records: list[Record], given: Sequence[Record], adjust: bool) -> list[Record]:
    if not (others := on_the_other_strand(records, given)):
        return records
    remedy = "they are turned" if adjust else "adjust_direction=True turns them"
    names = listing([record.name for record in others])
    warnings.warn(f"these are on the other strand, and {remedy}: {names}", stacklevel=3)
    return turned(records, others) if adjust else records


def _seeds(seed: Source | Mapping[str, str]) -> list[Seed]:
    if isinstance(seed, Mapping):
        return [[SeedRow("seed", name, row) for name, row in seed.items()]]
    return read_seeds(seed)


def _known(sites: Source | Iterable[Sequence[object]]) -> KnownSites:
    if isinstance(sites, str | PathLike):
        return read_known(sites)
    cells = (dict(zip(COLUMNS, map(str, row), strict=False)) for row in sites)
    return from_rows(((f"sites, row {k}", row) for k, row in enumerate(cells, 1)), "sites")
