"""The stages of a family's alignment. Each adds its results to the family's `Outcome`.

`run_stages` does them one after another. The workflow calls the same functions, a job for each.
"""

from itertools import compress

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.errors import RecsaError
from recsa.core.kinds import parse_bytes
from recsa.core.markup import match_columns
from recsa.core.messages import about
from recsa.core.scoring import check_scorable, default_scoring, suited_to
from recsa.core.sequences import CODON
from recsa.engine.alignment.finishing import finish
from recsa.engine.alignment.fixed_width import keep_columns
from recsa.engine.alignment.marking import check_labels
from recsa.engine.alignment.outcome import Outcome, Prepared
from recsa.engine.alignment.verify import verify_given
from recsa.engine.constraints.apart import unrelated_domains
from recsa.engine.constraints.drafting import draft_of
from recsa.engine.constraints.existing import keep_to
from recsa.engine.constraints.kinship import Kinship
from recsa.engine.constraints.labels import Labels, label_residues, rival_profiles
from recsa.engine.constraints.marks import sequence_marks
from recsa.engine.constraints.own import bind_own, find_distinct
from recsa.engine.constraints.pairs import family_pairs
from recsa.engine.constraints.pick import carriers_to_draft, has_a_choice_of_copies, pick
from recsa.engine.constraints.reviewed import tabled_names, without_tables
from recsa.engine.constraints.selection import Selection
from recsa.engine.constraints.settling import settle_occurrences
from recsa.engine.constraints.survey import Survey
from recsa.engine.language.embedder import Embedder
from recsa.engine.language.vectors import vectors_for
from recsa.engine.merging.rounds import arrange_family
from recsa.engine.merging.task import Task, choose_strategy, with_one_letter_a_base
from recsa.engine.merging.whole import arrange_alignments
from recsa.engine.motifs.scan import scan_family
from recsa.engine.pairwise.options import Options
from recsa.engine.sizes import Shape, report_memory
from recsa.engine.trees.tree import Tree, without_copies
from recsa.prepare.recipe import Recipe
from recsa.prepare.scores import tell_scores
from recsa.runtime.parallel import Workers


def run_stages(prepared: Prepared, recipe: Recipe, *, is_reported: bool = False) -> Outcome:
    outcome, tree = begin(prepared, recipe), recipe.tree_of(prepared.records)
    with about(prepared.source):
        recipe.settings.reference_in(prepared.records)
        admit(outcome, recipe.settings.threads, is_reported=is_reported)
        find_hits(outcome, recipe)
        seek_homologs(outcome, recipe.database)
        embed(outcome, recipe.embedder)
        select(outcome, recipe)
        align_its_pairs(outcome)
        merge_pairs(outcome, tree)
    return outcome


def begin(prepared: Prepared, recipe: Recipe) -> Outcome:
    library = recipe.library.provenance if recipe.library else None
    return Outcome(prepared, recipe.settings, recipe.options_for(prepared.records), library)


def admit(outcome: Outcome, threads: int, *, is_reported: bool) -> None:
    """Refuse a family that cannot be aligned, before any work, and choose its strategy.

    If it `is_reported`, its page and its table of residues have to fit in memory too.
    """
    records, settings = outcome.prepared.records, outcome.settings
    if not records:
        raise RecsaError("a family needs at least one sequence")
    tell_scores(records, settings, outcome.options.scoring)
    check_scorable(outcome.options.scoring, records)
    given = set(records.names[: len(outcome.prepared.given)])
    for name in filter(given.__contains__, records.names[len(outcome.prepared.given) :]):
        raise RecsaError(f"{name}: the alignment that it is added to has this name too")
    lengths = records.lengths[Distinct.of(records).leaders].tolist()
    asked = "fast" if settings.merge else settings.strategy
    report = report_memory(Shape.of(records.lengths.tolist())) if is_reported else 0
    outcome.strategy = choose_strategy(lengths, asked, threads, _memory_limit(outcome), report)


def _memory_limit(outcome: Outcome) -> int | None:
    limit = outcome.settings.max_memory
    return parse_bytes(limit) if isinstance(limit, str) else limit


def find_hits(outcome: Outcome, recipe: Recipe) -> None:
    records, settings = outcome.prepared.records, outcome.settings
    if recipe.library and not settings.merge:
        outcome.hits = scan_family(records, recipe.library, settings.threads, settings.force)


def seek_homologs(outcome: Outcome, database: str | None) -> None:
    if database and not outcome.prepared.gathered:
        from recsa.engine.homologs.search import find_homologs

        records, threads = outcome.prepared.records, outcome.settings.threads
        outcome.homologs = find_homologs(records, database, threads)


def embed(outcome: Outcome, embedder: Embedder | None) -> None:
    if embedder:
        embedder = embedder._replace(most_memory=_memory_limit(outcome))
        outcome.vectors = vectors_for(outcome.prepared.records, embedder, outcome.settings.threads)


def select(outcome: Outcome, recipe: Recipe) -> None:
    """Label the residues, align a draft with all evidence, and pick the constraints by it."""
    records, given = outcome.prepared.records, outcome.prepared.given
    if outcome.settings.merge:  # Nothing is bound, and every row stays as it is, copies too.
        outcome.family = Distinct(records, np.arange(len(records)), rows=given)
        outcome.selection = Selection(())
        return
    library, criteria = recipe.library, recipe.criteria
    own = without_tables(recipe.own, records, library)
    family = outcome.family = find_distinct(records, own, given)
    constraints = bind_own(family, own, criteria)
    survey = Survey(family, library, outcome.hits, criteria, tabled_names(recipe.own))
    labelled = label_residues(survey.profiles, survey.admitted, family.records)
    kinship = Kinship(family.records, labelled)
    apart = unrelated_domains(family.records, labelled, rival_profiles(survey.profiles), kinship)
    labels, draft = Labels(labelled, apart), None
    if carriers := carriers_to_draft(survey, constraints):
        # The picks do not depend on the user's scoring, so a change of it does not redo them.
        scoring = suited_to(records, default_scoring())
        options = Options(scoring, threads=outcome.settings.threads, learned_scores=True)
        evidence, is_refined = outcome.evidence(labels), has_a_choice_of_copies(survey)
        draft = draft_of(family.records, carriers, evidence, apart, options, is_refined=is_refined)
    selection = pick(survey, constraints, labels, draft, kinship)
    outcome.selection = keep_to(selection, family, criteria.quorum) if given else selection


def align_its_pairs(outcome: Outcome, part: tuple[int, int] = (0, 1)) -> None:
    """With `part` (k, n), only the k-th of n parts of them."""
    records, strategy = outcome.family.records, outcome.strategy
    outcome.pairs = family_pairs(records, outcome.selection, strategy, outcome.options, part)


def merge_pairs(outcome: Outcome, tree: Tree | None) -> None:
    """Make the alignment of everyone, and check it. `tree` is the user's guide tree."""
    family, selection, options = outcome.family, outcome.selection, outcome.options
    evidence = outcome.evidence(selection.labels)
    occurrences = settle_occurrences(family, selection, outcome.pairs, evidence, options)
    bound = list(zip(selection.constraints, occurrences, strict=True))
    marks = sequence_marks(bound, len(family.records))
    task = Task(
        pairs=with_one_letter_a_base(outcome.pairs, options),
        strategy=outcome.strategy,
        options=options,
        marks=marks.by_sequence,
        offsets=marks.offsets,
        evidence=evidence,
        apart=selection.labels.apart,
        given=family.given,
        tree=tree and without_copies(tree, family.copies),
    )
    given, sizes = outcome.prepared.given, outcome.prepared.given_sizes
    domains = [x.carriers for x in selection.constraints if x.domain]
    with Workers(options.threads) as workers:
        if outcome.settings.merge:
            arranged, unrelated = arrange_alignments(task, sizes, workers), list[int]()
        else:
            arranged, unrelated = arrange_family(task, domains, workers)
        alignment = finish(
            family, selection, occurrences, marks, arranged, unrelated, tree, workers
        )
    check_labels(alignment, family.everyone)
    verify_given(alignment.rows, given, sizes)
    columns = arranged.given_columns.tolist()
    if outcome.settings.keep_length:
        matches = match_columns(outcome.prepared.markup) or [True] * CODON * len(columns)
        for_new = list(compress(columns, matches[:: CODON if outcome.settings.codons else 1]))
        alignment = keep_columns(alignment, columns, (len(given), for_new))
        columns = list(range(len(columns)))
    outcome.alignment, outcome.given_columns = alignment, columns
