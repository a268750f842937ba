"""Estimates what a family's stages need, from a look at the start of its file."""

import gzip
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from recsa.engine.language.constants import BUDGET
from recsa.engine.language.models import embedding_memory, size_of_weights
from recsa.engine.sizes import DRAFT_PANEL, Shape, group_count, peak_memory, plan, report_memory
from recsa.pipeline.families import LONG_PROTEIN, TYPICAL_LENGTH, Family, size_of
from recsa.runtime.memory import START_BYTES

CELLS_A_SECOND = 2e9

_LOOK = 2**20
_AUTOMATON_SLOWDOWN = 5
_SEARCH_SECONDS, _SWISS_PROT_BYTES = 20, 2e8
"""A family's search for homologs, at its slower end, in a database of that size."""
_SEARCH_BYTES = 350 * 2**20
"""For the first alignment, and for aligning a relative of a very long protein."""
_HELD_MODELS, _MODEL_SECONDS = 2, 1e-12
"""For each byte of a file of HMMs: the bytes in memory, and the seconds for each residue."""
_LOADING_SECONDS, _EMBEDDING_SECONDS = 5, 1.2e-11
"""The second is for each byte of a language model and each residue, in float32."""


class Needs(NamedTuple):
    seconds: float
    """On one thread."""
    bytes: int
    bytes_a_thread: int
    """For each thread after the first."""


def guess_shape(family: Family) -> Shape:
    """That of its own sequences and the given alignments together."""
    given = [(Path(path), size_of(Path(path))) for path in family.given]
    own = Path(family.values["fasta"]) if family.is_a_file else None
    own_size = family.size - sum(size for _, size in given)
    shapes = [_shape_of(own, own_size), *(_shape_of(*file) for file in given)]
    longest = Shape.of([x for shape in shapes for x in (shape.longest, shape.second_longest)])
    sequences, residues = sum(x.sequences for x in shapes), sum(x.residues for x in shapes)
    return longest._replace(
        sequences=sequences + family.gathered,
        residues=residues + family.gathered * residues // max(sequences, 1),
    )


def _shape_of(path: Path | None, size: int) -> Shape:
    if not (lengths := _first_lengths(path) if path else []):
        longest = min(size, LONG_PROTEIN)
        return Shape(size // TYPICAL_LENGTH + 1, size, longest, longest)
    seen, scale = Shape.of(lengths), max(size / _LOOK, 1)
    sequences, residues = round(scale * len(lengths)), round(scale * sum(lengths))
    return seen._replace(sequences=sequences, residues=residues)


def _first_lengths(path: Path) -> list[int]:
    try:
        with path.open("rb") as stream:
            packed = stream.peek(2).startswith(b"\x1f\x8b")
            head = (gzip.GzipFile(fileobj=stream) if packed else stream).read(_LOOK)
    except (OSError, EOFError, zlib.error):
        return []
    bodies = (record.partition(b"\n")[2] for record in (b"\n" + head).split(b"\n>")[1:])
    return [len(body.translate(None, b"\r\n -.")) for body in bodies]


def _bytes_of(paths: Iterable[str]) -> int:
    """Roughly, once unpacked."""
    return sum(
        Path(x).stat().st_size * (3 if x.endswith((".gz", ".bz2", ".xz")) else 1) for x in paths
    )


def _search_seconds(database: str) -> float:
    return _SEARCH_SECONDS * _bytes_of([database]) / _SWISS_PROT_BYTES + 1


def _embedding_needs(shape: Shape, model: str) -> Needs:
    """As on a processor."""
    size = size_of_weights(model)
    seconds = _LOADING_SECONDS + _EMBEDDING_SECONDS * size * min(shape.residues, BUDGET)
    return Needs(
        seconds, embedding_memory(size, 1), embedding_memory(size, 2) - embedding_memory(size, 1)
    )


def stage_needs(stage: str, shape: Shape, values: Mapping[str, Any]) -> Needs:
    """The rates are those of docs/clusters.md."""
    gathers = bool(values["gather"] and values["homologs"])
    if stage == "homologs":
        seconds = 1 if gathers else _search_seconds(values["homologs"])
        return Needs(seconds, START_BYTES + _SEARCH_BYTES, 2**25)
    if stage == "embed":
        return _embedding_needs(shape, values["language_model"])
    strategy = plan(shape, values["strategy"])
    accurate, own = strategy == "accurate", bool(values["constraints"] or values["force"])
    one_pass = shape.residues * shape.mean
    pair_cells = shape.pair_cells if accurate else DRAFT_PANEL * one_pass * own
    seconds = {
        "scan": 0.3 + 1e-5 * shape.residues,
        "pick": 5e-9 * one_pass,
        "pairs": pair_cells * (_AUTOMATON_SLOWDOWN if own else 1) / CELLS_A_SECOND,
        "merge": 1.5e-8 * one_pass + 8e-9 * (group_count(shape) * shape.mean) ** 2 * accurate,
        "report": 0.1 + 2e-6 * shape.residues + 2e-5 * shape.sequences**2 * accurate,
    }[stage]
    if stage == "pick":  # It aligns a panel as a draft, and then the others with that.
        count = min(shape.sequences, DRAFT_PANEL)
        panel = shape._replace(sequences=count, residues=round(count * shape.mean))
        pairs, merge = (
            stage_needs(x, panel, {**values, "strategy": "auto"}) for x in ("pairs", "merge")
        )
        seconds += pairs.seconds + merge.seconds / 2
        return Needs(seconds, merge.bytes + 300 * shape.residues, merge.bytes_a_thread)
    if stage == "merge":
        alone, two = (peak_memory(shape, strategy, threads) for threads in (1, 2))
        return Needs(seconds, alone + report_memory(shape), two - alone)  # It stores every row.
    held = peak_memory(shape._replace(second_longest=0), strategy, 1) + report_memory(shape)
    if stage == "scan":  # HMMs are held, and their time grows with their number too.
        models = _bytes_of(values["library"])
        held = START_BYTES + 300 * shape.residues + _HELD_MODELS * models
        seconds += _MODEL_SECONDS * models * min(shape.residues, 40 * shape.mean)
        if gathers:
            held, seconds = held + _SEARCH_BYTES, seconds + _search_seconds(values["homologs"])
    return Needs(seconds, held, 2**26)
