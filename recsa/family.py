"""The stages of a family's alignment."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from recsa.alignment.columns import Columns
from recsa.alignment.copies import copied_pairs
from recsa.alignment.finishing import finish
from recsa.alignment.fixed_width import keep_columns
from recsa.alignment.functional import FunctionalColumn, functional_columns
from recsa.alignment.marking import check_labels, marked_columns
from recsa.alignment.residues import Residues
from recsa.alignment.result import FamilyAlignment
from recsa.alignment.verify import verify_parts
from recsa.constraints.apart import unrelated_domains
from recsa.constraints.criteria import DEFAULT_CRITERIA, Criteria
from recsa.constraints.drafting import draft_of
from recsa.constraints.existing import keep_to
from recsa.constraints.kinship import Kinship
from recsa.constraints.labels import Labels, label_residues, rival_profiles
from recsa.constraints.marks import sequence_marks
from recsa.constraints.own import bind_own, find_distinct
from recsa.constraints.pairs import family_pairs
from recsa.constraints.pick import carriers_to_draft, pick
from recsa.constraints.reviewed import Own, tabled_names, without_tables
from recsa.constraints.selection import Selection
from recsa.constraints.settling import settle_occurrences
from recsa.constraints.survey import Survey
from recsa.distinct import Distinct
from recsa.errors import RecsaError
from recsa.homologs.relatives import Homologs
from recsa.merging.rounds import arrange_family
from recsa.merging.task import Task, choose_strategy, free_pairs
from recsa.merging.whole import arrange_alignments
from recsa.motifs.library import Library
from recsa.motifs.scan import Hit, best_of_rivals, scan_family
from recsa.naming import find_reference
from recsa.pairwise.options import Options
from recsa.pairwise.results import PairTable
from recsa.parallel import Workers
from recsa.scoring import (
    Scoring,
    check_scorable,
    default_scoring,
    is_for_bases,
    is_for_proteins,
    suited_to,
)
from recsa.sequences import Record
from recsa.sizes import MOST_ACCURATE_SEQUENCES
from recsa.textfiles import Source
from recsa.trees.tree import Tree, without_copies


@dataclass(frozen=True)
class Recipe:
    """How to align a family."""

    options: Options
    own: Sequence[Own] = ()
    library: Library | None = None
    criteria: Criteria = DEFAULT_CRITERIA
    strategy: str = "auto"
    max_memory: int | None = None
    keep_length: bool = False
    has_named_scores: bool = True
    reference: str | None = None
    homologs: Source | None = None
    """A FASTA file to look for them in."""

    @property
    def named_scoring(self) -> Scoring | None:
        return self.options.scoring if self.has_named_scores else None

    def for_family(self, records: Sequence[Record]) -> "Recipe":
        """With the scores that suit its type, unless the user has named any."""
        if self.has_named_scores:
            return self
        scoring = suited_to(records, self.options.scoring)
        learned = self.options.learned_scores and is_for_proteins(scoring)
        options = replace(self.options, scoring=scoring, learned_scores=learned)
        return replace(self, options=options)


class Picked(NamedTuple):
    family: Distinct
    selection: Selection
    """About the family's distinct sequences."""


@dataclass(frozen=True)
class Outcome:
    """`selection` and `pairs` are about the family's distinct sequences."""

    family: Distinct
    recipe: Recipe
    strategy: str
    selection: Selection
    pairs: PairTable
    alignment: FamilyAlignment
    hits: Sequence[Hit]
    given_columns: Sequence[int] = ()
    """Where the columns of the rows that were added to stand."""
    homologs: Homologs | None = None

    @cached_property
    def domains(self) -> list[tuple[int, Hit]]:
        """The profiles' hits, each with its sequence; not in those that have lost residues."""
        shortened = {stretch.sequence for stretch in self.alignment.dropped}
        index = {name: k for k, name in enumerate(self.alignment.names) if name not in shortened}
        hits = best_of_rivals([hit for hit in self.hits if hit.alignment])
        return [(index[hit.sequence], hit) for hit in hits if hit.sequence in index]

    @cached_property
    def functional(self) -> list[FunctionalColumn]:
        return functional_columns(self.alignment, self.hits)

    @cached_property
    def answered(self) -> FamilyAlignment:
        """The alignment with its reference and its marked columns."""
        records = self.family.everyone
        reference = find_reference(self.recipe.reference, records)
        return replace(
            self.alignment,
            reference=None if reference is None else records[reference].name,
            marked=marked_columns(
                self.alignment, records, self.selection.constraints, self.functional
            ),
        )

    @cached_property
    def columns(self) -> Columns:
        return Columns(self.alignment.rows)

    @cached_property
    def residues(self) -> Residues:
        return Residues(self.answered, None if self.answered.marked else self.columns)

    @cached_property
    def listed_pairs(self) -> PairTable:
        """The pairs as users get them. A large family's leave out the copies."""
        every_copy = (
            self.recipe.strategy == "accurate"
            or len(self.family.everyone) <= MOST_ACCURATE_SEQUENCES
        )
        return copied_pairs(
            self.family, self.selection, self.pairs, self.recipe.options, every_copy=every_copy
        )

    def describe(self) -> str:
        """One line on what binds the family, and on its homologs."""
        bound = self.selection.describe(self.family)
        return f"{bound}; {self.homologs.note}" if self.homologs else bound


def admit(records: Sequence[Record], recipe: Recipe) -> str:
    """Refuse a family that cannot be aligned, before any work; return its strategy."""
    if not records:
        raise RecsaError("a family needs at least one sequence")
    seen = set()
    for record in records:
        check_scorable(recipe.options.scoring, record)
        if record.name in seen:
            raise RecsaError(f"{record.name}: the alignment that it is added to has this name too")
        seen.add(record.name)
    lengths = [len(residues) for residues in {record.residues.upper() for record in records}]
    return choose_strategy(lengths, recipe.strategy, recipe.options.threads, recipe.max_memory)


def find_hits(records: Sequence[Record], recipe: Recipe) -> list[Hit]:
    """The library's, by sequence. Copies are scanned once."""
    if not recipe.library:
        return []
    return scan_family(records, recipe.library, recipe.options.threads, recipe.criteria.force)


def seek_homologs(records: Sequence[Record], recipe: Recipe) -> Homologs | None:
    if not recipe.homologs:
        return None
    from recsa.homologs.search import find_homologs

    return find_homologs(records, recipe.homologs, recipe.options.threads)


def select(
    records: Sequence[Record], recipe: Recipe, hits: Iterable[Hit], given: Sequence[str] = ()
) -> Picked:
    """Label the residues, align a draft with the labels' help, and pick the constraints by it."""
    library, criteria = recipe.library, recipe.criteria
    own = without_tables(recipe.own, records, library)
    family = find_distinct(records, own, given)
    constraints = bind_own(family, own, criteria)
    survey = Survey(family, library, hits, criteria, tabled_names(recipe.own))
    labelled = label_residues(survey.profiles, survey.admitted, family.records)
    kinship = Kinship(family.records, labelled)
    apart = unrelated_domains(family.records, labelled, rival_profiles(survey.profiles), kinship)
    labels, draft = Labels(labelled, apart), None
    if carriers := carriers_to_draft(survey, constraints):
        # The picks do not depend on the user's scoring, so a change of it does not redo them.
        scoring = suited_to(records, default_scoring())
        options = Options(scoring, threads=recipe.options.threads, learned_scores=True)
        draft = draft_of(family.records, carriers, labels, options)
    selection = pick(survey, constraints, labels, draft, kinship)
    return Picked(family, keep_to(selection, family, criteria.quorum) if given else selection)


def merge_pairs(
    family: Distinct,
    selection: Selection,
    pairs: PairTable,
    strategy: str,
    options: Options,
    tree: Tree | None = None,
    homologs: Homologs | None = None,
) -> tuple[FamilyAlignment, Sequence[int]]:
    """The alignment of everyone, and where the columns of the given rows stand in it.

    `selection` and `pairs` are about the distinct sequences. `tree` is a guide tree of everyone.
    """
    occurrences = settle_occurrences(family, selection, pairs, options)
    marks = sequence_marks(
        list(zip(selection.constraints, occurrences, strict=True)), len(family.records)
    )
    guide = tree and without_copies(tree, family.copies)
    pairs = _with_one_letter_a_base(pairs, options)
    task = Task(pairs, strategy, options, *marks[:2], *selection.labels, family.given, guide)
    if homologs:
        task = replace(task, shares=homologs.letter_shares(family.records))
    in_domains = {k for x in selection.constraints if x.domain for k in x.carriers}
    with Workers(options.threads) as workers:
        arranged, unrelated = arrange_family(
            task, in_domains.union(range(len(family.given))), workers
        )
    alignment = finish(family, selection, occurrences, marks, arranged, unrelated, tree)
    check_labels(alignment, family.everyone)
    return alignment, arranged.given_columns.tolist()


def _with_one_letter_a_base(pairs: PairTable, options: Options) -> PairTable:
    """T and U are one base, in words and identities too."""
    if not is_for_bases(options.scoring):
        return pairs
    return replace(
        pairs, records=[Record(x.name, x.residues.upper().replace("U", "T")) for x in pairs.records]
    )


def merge_alignments(
    records: Sequence[Record], alignments: Sequence[Sequence[str]], recipe: Recipe
) -> Outcome:
    """One alignment of several, whose rows are the `records`. Each keeps its columns."""
    recipe = replace(recipe.for_family(records), strategy="fast")
    admit(records, recipe)
    rows, options = [row for some in alignments for row in some], recipe.options
    family = Distinct(records, [[k] for k in range(len(records))], rows=rows)
    pairs = free_pairs(records, "fast", options)
    task = Task.free(_with_one_letter_a_base(pairs, options), options)
    with Workers(options.threads) as workers:
        arranged = arrange_alignments(task, alignments, workers)
    selection, no_marks = Selection(()), sequence_marks([], len(records))
    alignment = finish(family, selection, [], no_marks, arranged, [], None)
    verify_parts(alignment.rows, alignments)
    return Outcome(family, recipe, "fast", selection, pairs, alignment, [])


def run_stages(
    records: Sequence[Record], recipe: Recipe, tree: Tree | None = None, given: Sequence[str] = ()
) -> Outcome:
    """Scan, pick, align pairs and merge in memory, as the workflow does through files."""
    recipe = recipe.for_family(records)
    strategy = admit(records, recipe)
    hits = find_hits(records, recipe)
    family, selection = select(records, recipe, hits, given)
    pairs = family_pairs(family.records, selection, strategy, recipe.options)
    homologs = seek_homologs(records, recipe)
    alignment, given_columns = merge_pairs(
        family, selection, pairs, strategy, recipe.options, tree, homologs
    )
    if recipe.keep_length:
        alignment, given_columns = keep_columns(alignment, given_columns), range(len(given_columns))
    return Outcome(
        family, recipe, strategy, selection, pairs, alignment, hits, given_columns, homologs
    )
