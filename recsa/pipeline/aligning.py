"""The workflow's jobs that take a batch from its hits to its results."""

import contextlib
import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from recsa.choices import ALIGNMENT_FORMATS, PRODUCTS
from recsa.constraints.own import find_distinct
from recsa.errors import RecsaError, located
from recsa.formats.atomic import Content, write_files
from recsa.formats.hits import format_hits
from recsa.formats.tables import format_json
from recsa.multiple.copies import copied_selection
from recsa.multiple.family import Outcome, Recipe, admit, pick_among
from recsa.multiple.merge import merge_pairs
from recsa.multiple.pairs import family_pairs
from recsa.pairwise.options import Options
from recsa.pairwise.results import joined
from recsa.pipeline.handover import State, advance, load, save
from recsa.pipeline.notes import warn_about_alignment
from recsa.pipeline.orders import ERROR_FILE
from recsa.pipeline.products import alignment_files, product
from recsa.pipeline.settings import read_tree, with_constraints, with_method
from recsa.scoring import default_scoring

Order = Mapping[str, Any]


_log = logging.getLogger("recsa")


def pick(order: Order, inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
    library, states = load(inputs[0]), load(inputs[1])
    # Later stages need only say which library it was.
    blank = Recipe(Options(default_scoring()), library=library and replace(library, entries=()))

    def work(name: str, state: State, values: Order) -> None:
        made, recipe = state.made, with_constraints(blank, values)
        with located(state.source):
            options = replace(recipe.options, threads=order["threads"])
            with_library = replace(recipe, library=library, options=options)
            family = find_distinct(made["records"], recipe.own)
            selection = pick_among(family, made["hits"], with_library)
        made |= {"recipe": recipe, "family": family, "selection": selection}
        _log.info(
            "%s: %s", name, copied_selection(family, selection).describe(len(made["records"]))
        )

    advance(states, order["families"], work)
    save(outputs[0], states)


def pairs(order: Order, inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
    def work(name: str, state: State, values: Order) -> None:
        made, part = state.made, (order["part"], order["parts"])
        recipe = with_method(made["recipe"], values, 1)
        options = replace(recipe.options, threads=order["threads"])
        with located(state.source):
            strategy = admit(made["family"], recipe)
            table = family_pairs(made["family"].records, made["selection"], strategy, options, part)
        made |= {"recipe": recipe, "strategy": strategy, "pairs": table}

    states = load(inputs[0])
    advance(states, order["families"], work)
    save(outputs[0], states)


def merge(order: Order, inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
    parts = [load(path) for path in inputs]
    states = {
        name: max((x[name] for x in parts), key=lambda x: bool(x.failure)) for name in parts[0]
    }

    def work(name: str, state: State, values: Order) -> None:
        made = state.made
        table = joined([part[name].made.pop("pairs") for part in parts])
        tree = (
            read_tree(values["guide_tree"], made["records"]) if values.get("guide_tree") else None
        )
        options = replace(made["recipe"].options, threads=order["threads"])
        family, selection, strategy = made["family"], made["selection"], made["strategy"]
        alignment, _ = merge_pairs(family, selection, table, strategy, options, tree)
        warn_about_alignment(alignment, state.source)
        made["outcome"] = Outcome(family, made["recipe"], strategy, selection, table, alignment)

    advance(states, order["families"], work)
    save(outputs[0], states)


def report(order: Order, inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
    """Write each family's folder, and then the batch's record for the summary."""
    from recsa.report.summary import FAILED, Summary, summarize

    states, rows = _publish(order, inputs[0], outputs[0].parents[2] / "results"), {}
    for name, state in states.items():
        summary = Summary(name, FAILED, note=state.failure or "", warning="; ".join(state.warnings))
        if state.failure is None:
            summary = summarize(name, state.made["outcome"], state.warnings)
        hits = [(x.sequence, x.start, x.end, x.entry.accession) for x in state.made.get("hits", ())]
        rows[name] = {
            "summary": summary,
            "source": state.source,
            "sha256": state.sha256,
            "hits": hits,
            "settings": state.settings,
        }
    write_files({outputs[0]: format_json(rows)})


def restore(order: Order, inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
    """Write one family's folder again."""
    for name, state in _publish(order, inputs[0], outputs[0].parents[1]).items():
        if state.failure:
            raise RecsaError(f"{name}: {state.failure}")


def _publish(order: Order, merged: Path, results: Path) -> dict[str, State]:
    """No file of an earlier run stays beside the new ones."""
    states = {name: state for name, state in load(merged).items() if name in order["families"]}

    def work(name: str, state: State, values: Order) -> None:
        folder, outcome = results / name, state.made["outcome"]
        files: dict[Path, Content] = {folder / "hits.tsv": format_hits(state.made["hits"])}
        for kind in ("fasta", *values["formats"]):
            files |= alignment_files(folder / f"alignment.{ALIGNMENT_FORMATS[kind]}", kind, outcome)
        for kind in PRODUCTS.keys() - {"distances"}:
            files[folder / PRODUCTS[kind]] = product(kind, name, outcome, state.warnings)
        _clear(folder)
        write_files(files)

    advance(states, order["families"], work)
    for name, state in states.items():
        if state.failure:
            _clear(results / name)
            write_files({results / name / ERROR_FILE: state.failure + "\n"})
    return states


def _clear(folder: Path) -> None:
    alignments = [
        f"alignment.{x}{table}" for x in ALIGNMENT_FORMATS.values() for table in ("", ".names.tsv")
    ]
    for name in (*alignments, *PRODUCTS.values(), "hits.tsv", ERROR_FILE):
        with contextlib.suppress(OSError):
            (folder / name).unlink()
