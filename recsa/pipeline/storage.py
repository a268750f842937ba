"""How each stage's results are stored as plain data, and restored for the later stages."""

from collections.abc import Callable, Mapping
from dataclasses import astuple, fields
from typing import Any

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.markup import Line
from recsa.core.members import Sequences
from recsa.core.numbers import own_numbers
from recsa.core.sequences import GAP, Known, Record, Span
from recsa.engine.alignment.codon_rows import StopColumns
from recsa.engine.alignment.outcome import Prepared
from recsa.engine.alignment.result import Alignment, Dropped, Site
from recsa.engine.constraints.labels import Labels
from recsa.engine.constraints.selection import Candidate, Constraint, Selection
from recsa.engine.homologs.relatives import Homologs, Relative
from recsa.engine.language.vectors import Vectors
from recsa.engine.motifs.hits import Hit
from recsa.engine.motifs.motif import parse_motif
from recsa.engine.motifs.occurrences import Occurrence
from recsa.engine.pairwise.paths import Paths
from recsa.engine.pairwise.results import PairTable
from recsa.engine.posteriors.kernels.language import HEAD_OUTPUTS
from recsa.family import begin
from recsa.pipeline.attempts import Attempt, Stored


def _store_scan(attempt: Attempt) -> Stored:
    prepared, stops = attempt.outcome.prepared, attempt.outcome.prepared.given_stops
    records = [list(vars(record).values()) for record in prepared.records]
    plain = {"records": records, "given_stops": (list(stops.inner.items()), stops.has_last)}
    hits = [(x.sequence, x.entry.accession, *x[2:]) for x in attempt.outcome.hits]
    return Stored([prepared._asdict() | plain, attempt.sha256, hits])


def _restore_scan(attempt: Attempt, stored: Stored) -> None:
    (plain, attempt.sha256, hits), library = stored.facts, attempt.recipe.library
    records = [
        Record(name, residues, title, spelling, tuple(Known(*x) for x in known), tuple(own), states)
        for name, residues, title, spelling, known, own, states in plain["records"]
    ]
    inner, has_last = plain["given_stops"]
    restored: dict[str, Any] = {
        "records": Sequences.of(records),
        "given_stops": StopColumns(dict(inner), has_last),
    }
    restored["markup"] = [Line(*line) for line in plain["markup"]]
    restored["gathered"] = restored_homologs(plain["gathered"])
    attempt.outcome = begin(Prepared(**plain | restored), attempt.recipe)
    entries = library.by_accession if library else {}
    attempt.outcome.hits = [Hit(name, entries[key], *rest) for name, key, *rest in hits]


def _restore_homologs(attempt: Attempt, stored: Stored) -> None:
    attempt.outcome.homologs = restored_homologs(stored.facts)


def restored_homologs(facts: Any) -> Homologs | None:
    if facts is None:
        return None
    by_residues, note = facts
    return Homologs({key: [Relative(*x) for x in some] for key, some in by_residues.items()}, note)


def _store_embed(attempt: Attempt) -> Stored:
    by_residues, note = attempt.outcome.vectors or ({}, "")
    rows = np.concatenate([np.empty((0, HEAD_OUTPUTS), np.float16), *by_residues.values()])
    return Stored([list(by_residues), note], {"vectors": rows})


def _restore_embed(attempt: Attempt, stored: Stored) -> None:
    sequences, note = stored.facts
    tables = np.split(
        stored.arrays["vectors"], np.cumsum(list(map(len, sequences)), dtype=np.int64)
    )
    attempt.outcome.vectors = Vectors(dict(zip(sequences, tables, strict=False)), note)


def _store_pick(attempt: Attempt) -> Stored:
    family, selection = attempt.outcome.family, attempt.outcome.selection
    labelled, apart = selection.labels
    facts = {
        "numbers": family.index,
        "pinned": sorted(family.pinned),
        "constraints": list(map(_plain_constraint, selection.constraints)),
        "candidates": [astuple(candidate) for candidate in selection.candidates],
        "labelled": list(labelled),
    }
    labels = np.concatenate([np.empty((0, 2), np.float32), *labelled.values()])
    return Stored(facts, {"labels": labels, "apart": apart})


def _restore_pick(attempt: Attempt, stored: Stored) -> None:
    (facts, arrays), outcome = stored, attempt.outcome
    records, given = outcome.prepared.records, outcome.prepared.given
    outcome.family = Distinct(
        records, np.array(facts["numbers"], np.int64), frozenset(facts["pinned"]), given
    )
    ends = np.cumsum([len(outcome.family.records[k]) for k in facts["labelled"]], dtype=np.int64)
    labelled = dict(zip(facts["labelled"], np.split(arrays["labels"], ends), strict=False))
    outcome.selection = Selection(
        tuple(map(_constraint, facts["constraints"])),
        tuple(Candidate(*row) for row in facts["candidates"]),
        Labels(labelled, arrays["apart"]),
    )


def _plain_constraint(constraint: Constraint) -> dict[str, Any]:
    """JSON has no numbers as keys, so a mapping becomes a list of pairs."""
    values = {field.name: getattr(constraint, field.name) for field in fields(constraint)}
    values["motif"] = constraint.motif.kind, constraint.motif.text, constraint.motif.name
    return {key: list(x.items()) if isinstance(x, Mapping) else x for key, x in values.items()}


def _constraint(facts: dict[str, Any]) -> Constraint:
    restored = {
        "motif": parse_motif(*facts["motif"]),
        "carriers": tuple(facts["carriers"]),
        "spans": _spans(facts["spans"]),
        "mismatches": dict(facts["mismatches"]),
        "readings": {k: Occurrence(tuple(x), missed) for k, (x, missed) in facts["readings"]},
        "anchors": tuple(facts["anchors"]),
    }
    return Constraint(**facts | restored)


def _spans(pairs: list[Any]) -> dict[int, Span]:
    return {k: (start, end) for k, (start, end) in pairs}


_PAIR_ARRAYS = ("first", "second", "points", "by_automata")


def _store_pairs(attempt: Attempt) -> Stored:
    table = attempt.outcome.pairs
    arrays = {name: getattr(table, name) for name in _PAIR_ARRAYS} | table.paths._asdict()
    return Stored([attempt.outcome.strategy, table.scale], arrays)


def _restore_pairs(attempt: Attempt, stored: Stored) -> None:
    outcome = attempt.outcome
    outcome.strategy, scale = stored.facts
    arrays = {name: stored.arrays[name] for name in _PAIR_ARRAYS}
    paths = Paths(*(stored.arrays[name] for name in Paths._fields))
    attempt.pair_parts.append(PairTable(outcome.family.records, **arrays, paths=paths, scale=scale))


def _store_merge(attempt: Attempt) -> Stored:
    alignment = attempt.outcome.alignment.spelled_out()
    sites = [
        (x.constraint, x.columns, list(x.spans.items()), list(x.mismatches.items()))
        for x in alignment.sites
    ]
    facts = {name: getattr(alignment, name) for name in ("names", "rows", "tree", "unrelated")}
    facts |= {"sites": sites, "dropped": list(map(astuple, alignment.dropped))}
    confidence = np.concatenate(alignment.residue_confidence)
    return Stored([facts, attempt.outcome.given_columns], {"confidence": confidence})


def _restore_merge(attempt: Attempt, stored: Stored) -> None:
    facts, attempt.outcome.given_columns = stored.facts
    sites = tuple(
        Site(name, (first, stop), _spans(spans), dict(mismatches))
        for name, (first, stop), spans, mismatches in facts["sites"]
    )
    dropped = tuple(
        Dropped(name, (start, end), residues, after, tuple(constraints))
        for name, (start, end), residues, after, constraints in facts["dropped"]
    )
    ends = np.cumsum([len(row) - row.count(GAP) for row in facts["rows"]])
    confidence = tuple(np.split(stored.arrays["confidence"], ends[:-1]))
    names, rows, unrelated = (tuple(facts[key]) for key in ("names", "rows", "unrelated"))
    numbers = own_numbers(attempt.outcome.prepared.records)
    attempt.outcome.alignment = Alignment(
        names, rows, sites, facts["tree"], confidence, unrelated, dropped, numbers=numbers
    )


STORE: dict[str, Callable[[Attempt], Stored]] = {
    "scan": _store_scan,
    "homologs": lambda attempt: Stored(attempt.outcome.homologs),
    "embed": _store_embed,
    "pick": _store_pick,
    "pairs": _store_pairs,
    "merge": _store_merge,
}
RESTORE = {
    "scan": _restore_scan,
    "homologs": _restore_homologs,
    "embed": _restore_embed,
    "pick": _restore_pick,
    "pairs": _restore_pairs,
    "merge": _restore_merge,
}
"""In the order of the stages."""
