"""The settings, with the files and texts that they name read."""

import copy
from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from functools import cached_property
from io import StringIO
from typing import Any, NamedTuple, TypeVar

from recsa.core.errors import RecsaError
from recsa.core.genetic_codes import check_genetic_code
from recsa.core.markup import Line
from recsa.core.messages import about
from recsa.core.scoring import Scoring, is_for_proteins, suited_to
from recsa.core.sequences import Record
from recsa.core.textfiles import is_path, read_lines
from recsa.engine.alignment.codon_rows import NO_STOPS, StopColumns, protein_rows
from recsa.engine.constraints.criteria import Criteria, Pin
from recsa.engine.constraints.reviewed import Own
from recsa.engine.language.constants import CACHE_BYTES
from recsa.engine.language.embedder import Embedder
from recsa.engine.language.store import Store
from recsa.engine.motifs.library import Library
from recsa.engine.motifs.motif import Motif
from recsa.engine.pairwise.options import Options
from recsa.engine.trees.newick import parse_newick
from recsa.engine.trees.tree import Tree
from recsa.io.knowledge.constraints import read_constraint
from recsa.io.knowledge.seeds import Seed, read_seeds
from recsa.io.knowledge.sites import KnownSites, read_known
from recsa.io.language_models import find_model
from recsa.io.libraries.reading import load_library
from recsa.io.sequences.reading import Leniency, aligned_records, checked_alignment
from recsa.io.sequences.records import name_of
from recsa.options import Input, Settings
from recsa.prepare.codons import translated
from recsa.prepare.numbers import Structure, read_structure
from recsa.prepare.scores import names_scores, scoring_of
from recsa.runtime.caches import cache_folder

Read = TypeVar("Read")


class Given(NamedTuple):
    """The alignment that is added to."""

    as_read: Sequence[Record] = ()
    records: Sequence[Record] = ()
    """With codons, these and the rows are the proteins'."""
    rows: Sequence[str] = ()
    stops: StopColumns = NO_STOPS
    markup: Sequence[Line] = ()


def _read_given(
    source: Input, leniency: Leniency
) -> tuple[list[Record], list[str], Sequence[Line]]:
    found = aligned_records(source)
    records, rows = checked_alignment(found, leniency)
    for line in (x for x in found.markup if x.kind != "GF" and len(x.text) != len(rows[0])):
        raise RecsaError(
            f"{found.source}: its line {line.feature} has {len(line.text)} columns, and its rows"
            f" have {len(rows[0])}"
        )
    return records, rows, found.markup


class Recipe:
    """Each thing is read when it is first needed, and one recipe can serve many families.

    The files of the `shared` options serve several families, and so may name members of others.
    Recipes that have the same `files_read` read a file only once between them.
    """

    def __init__(
        self,
        settings: Settings,
        shared: Container[str] = (),
        files_read: dict[Any, Any] | None = None,
    ) -> None:
        self.settings, self.shared = settings, shared
        self.leniency = Leniency.of(settings)
        self._files_read = {} if files_read is None else files_read

    def checked(self) -> "Recipe":
        """Read everything now, so that a mistake is reported once, and before any work."""
        if self.settings.codons:
            check_genetic_code(self.settings.genetic_code)
        for name, member in vars(Recipe).items():
            if isinstance(member, cached_property):
                getattr(self, name)
        return self

    def on_threads(self, threads: int) -> "Recipe":
        other = copy.copy(self)
        other.settings = replace(self.settings, threads=threads)
        return other

    def options_for(self, records: Sequence[Record]) -> Options:
        """With the scores that suit the family's type, unless the user has named any."""
        settings, is_named = self.settings, names_scores(self.settings)
        scoring = self.scoring if is_named else suited_to(records, self.scoring)
        learned = settings.learned_scores and not is_named and is_for_proteins(scoring)
        return Options(scoring, "global", settings.algorithm, settings.threads, learned)

    def tree_of(self, records: Sequence[Record]) -> Tree | None:
        """The user's guide tree."""
        if not (tree := self.settings.guide_tree):
            return None
        is_text = isinstance(tree, StringIO)
        text = tree.getvalue() if is_text else "\n".join(read_lines(tree))
        with about(name_of(tree)):
            return parse_newick(text, [record.name for record in records])

    @cached_property
    def scoring(self) -> Scoring:
        return scoring_of(self.settings)

    @cached_property
    def own(self) -> list[Own]:
        """The user's own constraints."""
        given = self.settings.constraints
        return [x if isinstance(x, Motif | Pin) else read_constraint(*x) for x in given]

    @cached_property
    def criteria(self) -> Criteria:
        return Criteria.of(self.settings)

    @cached_property
    def library(self) -> Library | None:
        return load_library(self.settings)

    @cached_property
    def database(self) -> str | None:
        """Of homologs."""
        if self.settings.homologs:
            from recsa.engine.homologs.database import check_database

            check_database(self.settings.homologs)
        return self.settings.homologs

    @cached_property
    def embedder(self) -> Embedder | None:
        """Its weights are fetched and checked now, and loaded once a family needs them."""
        if not self.settings.language_model:
            return None
        store = Store(cache_folder() / "vectors", CACHE_BYTES)
        embedder = Embedder(*find_model(self.settings.language_model), self.settings.device, store)
        if self.settings.device not in ("auto", "cpu"):
            embedder.device()  # A missing one is reported before any work.
        return embedder

    @cached_property
    def given(self) -> Given:
        if not (source := self.settings.add_to):
            return Given()
        records, rows, markup = self._read(_read_given, source, self.leniency)
        if not self.settings.codons:
            return Given(records, records, rows, markup=markup)
        rows_by_name = {record.name: row for record, row in zip(records, rows, strict=True)}
        with about(name_of(source)):
            proteins = translated(records, self.settings, aligned=True)
            rows, stops = protein_rows(proteins, [rows_by_name[x.name] for x in proteins])
        return Given(records, proteins, rows, stops, markup)

    @cached_property
    def sites(self) -> KnownSites | None:
        source = self.settings.sites
        is_given = bool(source) if is_path(source) else source is not None
        return self._read(read_known, source) if is_given else None

    @cached_property
    def structure(self) -> Structure | None:
        written = self.settings.structure
        return self._read(read_structure, written) if written else None

    @cached_property
    def seeds(self) -> list[Seed]:
        return [seed for source in self.settings.seed for seed in self._read(read_seeds, source)]

    def _read(self, reader: Callable[..., Read], source: Input, *more: object) -> Read:
        if not isinstance(source, str):
            return reader(source, *more)
        if (key := (reader, source, more)) not in self._files_read:
            self._files_read[key] = reader(source, *more)
        return self._files_read[key]
