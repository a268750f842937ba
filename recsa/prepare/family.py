"""The one way from an input and its options to a family that is ready to be aligned."""

from typing import TYPE_CHECKING

from recsa.core.errors import listing
from recsa.core.members import Sequences
from recsa.core.messages import about, warn
from recsa.engine.alignment.outcome import Prepared
from recsa.io.sequences.reading import read_sequences
from recsa.io.sequences.records import name_of
from recsa.options import Input
from recsa.prepare.alignments import read_blocks
from recsa.prepare.codons import translated
from recsa.prepare.domains import cut_to_domain
from recsa.prepare.letters import warn_about_type
from recsa.prepare.numbers import uncut_reference, with_numbers
from recsa.prepare.recipe import Recipe
from recsa.prepare.seeds import with_seeds
from recsa.prepare.sites import with_known
from recsa.prepare.strands import on_one_strand, on_the_other_strand

if TYPE_CHECKING:
    from recsa.prepare.gathering import Search


def prepare_family(
    source: Input, recipe: Recipe, part: str | None = None, search: "Search | None" = None
) -> Prepared:
    """`part` names the family in a file of several. A `search` takes the place of the plain one
    for relatives.
    """
    settings, given, structure = recipe.settings, recipe.given, recipe.structure
    name = name_of(source) + (f", family {part}" if part else "")
    if settings.merge:
        return _prepare_alignments(source, name, recipe, part)
    records = read_sequences(source, recipe.leniency, part, [x.name for x in given.as_read])
    with about(name):
        records = on_one_strand(records, given.as_read, settings.adjust_direction)
        if settings.codons:
            records = translated(records, settings)
        records = Sequences.of([*given.records, *records] if given.records else records)
        warn_about_type(records, recipe.library)
        records = with_numbers(records, settings, structure)

    # Messages about sites and seeds name their own files.
    used = list[str]()
    if recipe.sites:
        with about(name):
            reference = uncut_reference(settings, records) if recipe.sites.needs_reference else None
        is_shared = "sites" in recipe.shared
        records, used = with_known(records, recipe.sites, reference, is_shared=is_shared)
    records, used_rows = with_seeds(records, recipe.seeds, is_shared="seed" in recipe.shared)
    taken = [*used * ("sites" in recipe.shared), *used_rows * ("seed" in recipe.shared)]

    kept, without = len(given.rows), list[str]()
    if settings.domain and (new := records[kept:]):
        with about(name):
            old, threads = records[:kept], settings.threads
            new, without = cut_to_domain(new, settings.domain, recipe.library, threads, old)
        records = [*old, *new]
    prepared = Prepared(
        name, Sequences.of(records), given.rows, [kept], given.stops, without, taken, given.markup
    )
    if settings.gather:
        from recsa.prepare.gathering import with_relatives  # Only this needs HMMER.

        return with_relatives(prepared, settings, search)
    return prepared


def _prepare_alignments(first: Input, name: str, recipe: Recipe, part: str | None) -> Prepared:
    blocks = read_blocks([first, *recipe.settings.merge], recipe, part)
    records, rows = [x for y in blocks for x in y.records], [x for y in blocks for x in y.rows]
    sizes = [len(block.rows) for block in blocks]
    name = " and ".join(filter(None, [name, *map(name_of, recipe.settings.merge)]))
    with about(name):
        warn_about_type(records, None)
        if others := [record.name for record in on_the_other_strand(records)]:
            warn(f"on the other strand, and so misaligned: {listing(others, len(others))}")
        numbered = with_numbers(records, recipe.settings, recipe.structure)
    return Prepared(name, Sequences.of(numbered), rows, list(filter(None, sizes)))
