"""The stages from the scan to the merge. A job does one of them for each family of its batch."""

import json
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

from recsa.core.errors import RecsaError
from recsa.core.messages import about, tell
from recsa.engine.language.store import Store
from recsa.engine.pairwise.results import joined
from recsa.family import (
    admit,
    align_its_pairs,
    begin,
    embed,
    find_hits,
    merge_pairs,
    select,
)
from recsa.io.checksums import sha256_of_files
from recsa.io.libraries.stored import unpack_library
from recsa.io.sequences.containers import files_of_family
from recsa.io.sequences.members import read_members
from recsa.io.sequences.records import Records, raw_records
from recsa.options import OPTIONS, Settings
from recsa.pipeline.attempts import Attempt, load, save
from recsa.pipeline.jobs import Job
from recsa.pipeline.storage import RESTORE, STORE
from recsa.prepare.family import prepare_family
from recsa.prepare.recipe import Recipe

Work = Callable[[Attempt], None]


def run(
    stage: str,
    job: Job,
    output: Path,
    index: Path | None = None,
    database: Path | None = None,
    part: int = 0,
    **inputs: Any,
) -> None:
    """`inputs` has the library, the threads and the earlier stages' outputs."""
    work: Work
    attempts = load_batch(job, **inputs)
    searches = None
    if database:
        from recsa.pipeline.searches import Searches  # Only this needs HMMER.

        searches = Searches(json.loads(database.read_bytes()), output.parent / "kept")
    if stage == "scan":
        work = _reader(job, index, searches.gather if searches else None)
    elif stage == "embed":
        work = _embedding(attempts[0].recipe, output.parent / "kept")
    elif searches:
        work = searches.seek_homologs
    elif stage == "pairs":
        work = partial(_pair, (part, job.shared["parts"]))
    else:
        work = _pick if stage == "pick" else _merge
    for attempt in attempts:
        attempt.do(work)
    save(output, attempts, STORE[stage])


def load_batch(
    job: Job, library: Path, threads: int = 1, **earlier: Sequence[Path]
) -> list[Attempt]:
    """The job's families, as the `earlier` stages have left them."""
    loaded, files_read, attempts = unpack_library(library), dict[Any, Any](), []
    for name, values in job.families.items():
        options = {key: x for key, x in values.items() if key in OPTIONS}
        settings = Settings(**options, library=[loaded] if loaded else [], threads=threads)
        recipe = Recipe(settings, values.get("shared", ()), files_read)
        attempts.append(Attempt(name, values, recipe))
    for stage, restore in RESTORE.items():
        for path in earlier.get(stage, ()):
            load(path, attempts, restore)
    for attempt in (x for x in attempts if x.pair_parts):
        attempt.outcome.pairs, attempt.pair_parts = joined(attempt.pair_parts), []
    return attempts


def _reader(job: Job, index: Path | None, gather: Callable[..., Any] | None) -> Work:
    """With an `index`, the families are lists of ids."""
    if index:
        from recsa.io.sequences.indexed import IndexedFasta

        members = read_members(job.shared["members"], job.families)
        fasta = IndexedFasta(index, (member for own in members.values() for member in own))
    checksum_of = cache(lambda path: sha256_of_files(list(map(Path, files_of_family(path)))))
    entries_of = cache(lambda path: list(raw_records(path).entries))

    def read_and_scan(attempt: Attempt) -> None:
        values, recipe = attempt.values, attempt.recipe
        if "problem" in values:
            raise RecsaError(values["problem"])
        source, search = values.get("fasta"), gather and partial(gather, attempt)
        if index:
            source = Records(job.source_of(attempt.name), fasta.fetch(members[attempt.name]))
        elif "protein" in values:
            own = [x for x in entries_of(source) if x.name == values["protein"]]
            source = Records(job.source_of(attempt.name), own)
        prepared = prepare_family(source, recipe, values.get("part"), search)
        attempt.sha256 = values["ids"] if index else checksum_of(values["fasta"])
        attempt.outcome = begin(prepared, recipe)
        with about(prepared.source):
            find_hits(attempt.outcome, recipe)

    return read_and_scan


def _embedding(recipe: Recipe, folder: Path) -> Work:
    """One model serves all families, so a fault of it or of its device fails the job.

    The vectors in the `folder` outlast their batch.
    """
    embedder = recipe.embedder and recipe.embedder._replace(store=Store(folder))

    def embed_family(attempt: Attempt) -> None:
        with about(attempt.outcome.prepared.source):
            embed(attempt.outcome, embedder)

    return embed_family


def _pick(attempt: Attempt) -> None:
    outcome = attempt.outcome
    with about(outcome.prepared.source):
        select(outcome, attempt.recipe)
    tell(f"{attempt.name}: {outcome.selection.describe(outcome.family)}")


def _pair(part: tuple[int, int], attempt: Attempt) -> None:
    with about(attempt.outcome.prepared.source):
        # On one thread, so that all parts agree on whether it fits.
        admit(attempt.outcome, 1, is_reported=True)
        align_its_pairs(attempt.outcome, part)


def _merge(attempt: Attempt) -> None:
    tree = attempt.recipe.tree_of(attempt.outcome.prepared.records)
    with about(attempt.outcome.prepared.source):
        merge_pairs(attempt.outcome, tree)
    if advice := attempt.outcome.advice():
        tell(f"{attempt.name}: {advice}")
