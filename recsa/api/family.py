"""Multiple alignments."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from recsa.api.keywords import check_keywords, settings_for, several, takes_options
from recsa.api.messages import as_python_warnings
from recsa.api.result import FamilyAlignment
from recsa.core.errors import RecsaError
from recsa.core.scoring import Scoring
from recsa.core.textfiles import is_path
from recsa.engine.constraints.criteria import Pin
from recsa.engine.motifs.motif import Motif
from recsa.family import run_stages
from recsa.io.sequences.fasta import family_name
from recsa.options import FAMILY_OPTIONS, MERGE_OPTIONS, Input, Settings
from recsa.prepare.family import prepare_family
from recsa.prepare.recipe import Recipe
from recsa.report.files import Results

_FIRST_KEYWORDS = (
    *("library", "criteria", "strategy", "algorithm", "add_to", "tree", "max_memory"),
    *("keep_length", "learned_scores", "adjust_direction", "reference", "sites", "domain", "seeds"),
    "homologs",
)
"""Those of version 0.7.0 keep their order in the signature."""


@takes_options([*_FIRST_KEYWORDS, *FAMILY_OPTIONS])
def align_family(
    sequences: Input,
    motifs: Iterable[Motif | Pin] = (),
    scoring: Scoring | None = None,
    threads: int = 1,
    **options: Any,
) -> FamilyAlignment:
    """Align a family so that each constraint's occurrences share one block of columns.

    `sequences` is a file's path, a Biopython alignment, or strings, Seqs or SeqRecords in a list or
    by their names. `motifs` bind every sequence, in the order given.

    Every option of `recsa align` is a keyword of the same name, as in ``codons=True`` or
    ``library="Pfam-A.hmm"``. Alignments, sites and trees can be objects too.

    >>> family = align_family(["MGKSWC", "MGKTLWC", "GKSWC"], [Motif.from_prosite("G-K-[ST]")])
    >>> family
    <FamilyAlignment of 3 sequences in 7 columns, with G-K-[ST] bound>
    >>> family.rows
    ('MGKS-WC', 'MGKTLWC', '-GKS-WC')
    >>> family.sites[0].columns
    (1, 4)
    """
    check_keywords(align_family, options)
    settings = settings_for(options | {"scoring": scoring, "threads": threads}, motifs)
    with as_python_warnings() as warnings:
        return _aligned(sequences, settings, warnings)


@takes_options(["scoring", *MERGE_OPTIONS])
def merge_alignments(*alignments: Input, **options: Any) -> FamilyAlignment:
    """Make one alignment of several, each of which keeps its columns.

    Give them one by one or as a list. Each is a file's path, a Biopython alignment, a
    `FamilyAlignment`, or rows by their names. The keywords are the options of `recsa merge`.

    >>> merge_alignments({"a": "MKWCHL", "b": "MK-CHL"}, {"c": "KWCH"}).rows
    ('MKWCHL', 'MK-CHL', '-KWCH-')
    """
    check_keywords(merge_alignments, options)
    listed = several(alignments[0] if len(alignments) == 1 else alignments)
    if len(listed) < 2:
        raise RecsaError("give two alignments or more")
    settings = settings_for(options | {"merge": listed[1:]})
    with as_python_warnings() as warnings:
        return _aligned(listed[0], settings, warnings)


def _aligned(source: Input, settings: Settings, warnings: list[str]) -> FamilyAlignment:
    recipe = Recipe(settings).checked()
    outcome = run_stages(prepare_family(source, recipe), recipe)
    # A result can be pickled, and Pfam is too large to go with it.
    outcome.settings = replace(settings, prosite=None, library=())
    name = family_name(Path(source)) if is_path(source) and not settings.merge else "family"
    return FamilyAlignment._of(Results(name, outcome, warnings, "the result's `dropped`"))
