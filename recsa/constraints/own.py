"""The user's own constraints. They are never dropped: what cannot hold is an error."""

from collections import defaultdict
from collections.abc import Sequence
from numbers import Integral

from recsa.constraints.criteria import Criteria, Pin, share_of
from recsa.constraints.selection import Constraint
from recsa.errors import RecsaError, UnsatisfiableError, listing
from recsa.motifs.matches import fits, obstacle
from recsa.motifs.motif import Motif
from recsa.motifs.positions import Track
from recsa.motifs.targets import Target, target_of, tolerance
from recsa.sequences import Record, Span


def bind_own(
    records: Sequence[Record], own: Sequence[Motif | Pin], criteria: Criteria
) -> list[Constraint]:
    """Bind each sequence by as many of `own` as it can meet in their order."""
    pins = {n: _resolved(x, records) for n, x in enumerate(own) if isinstance(x, Pin)}
    motifs = [x if isinstance(x, Motif) else _pin_motif(x.name, pins[n]) for n, x in enumerate(own)]
    levels: list[dict[int, int]] = [{} for _ in own]
    failures: list[dict[str, list[str]]] = [defaultdict(list) for _ in own]
    for k, record in enumerate(records if own else ()):
        options = {
            n: [target_of(motif, 0, pins[n][k])] if n in pins else _levels(motif, criteria)
            for n, motif in enumerate(motifs)
            if n not in pins or k in pins[n]
        }
        taken, causes = _meet(options, Track(record.residues))
        for n, level in taken.items():
            levels[n][k] = level
        for n, cause in causes.items():
            failures[n][cause].append(record.name)
    needed = share_of(criteria.quorum, len(records))
    check_quorum([failures[n] for n in range(len(own)) if n in pins or len(levels[n]) < needed])
    return [
        Constraint(
            motif, tuple(own), True, "", pins.get(n, {}), {k: x for k, x in own.items() if x}
        )
        for n, (motif, own) in enumerate(zip(motifs, levels, strict=True))
    ]


def check_quorum(failures: Sequence[dict[str, list[str]]]) -> None:
    """Raise one error for these causes, each with the names of the sequences that it stops."""
    reasons = [f"{listing(names)}: {cause}" for own in failures for cause, names in own.items()]
    if reasons:
        raise UnsatisfiableError("; ".join(dict.fromkeys(reasons)))


def _levels(motif: Motif, criteria: Criteria) -> list[Target]:
    return [target_of(motif, level) for level in range(tolerance(motif, criteria.mismatches) + 1)]


def _meet(options: dict[int, list[Target]], track: Track) -> tuple[dict[int, int], dict[int, str]]:
    """The mismatches that each constraint needs, and why the others cannot be met.

    Pins go first. If all can be met, each takes the fewest mismatches that leave that possible.
    """
    taken = {n: len(levels) - 1 for n, levels in options.items()}
    causes = {}

    def chosen(levels: dict[int, int]) -> list[Target]:
        return [options[n][level] for n, level in sorted(levels.items())]

    if not fits(chosen(taken), track):
        loosest, taken = taken, {}
        for n in sorted(options, key=lambda n: options[n][0].span is None):
            trial = taken | {n: loosest[n]}
            if cause := obstacle(chosen(trial), track):
                causes[n] = cause
            else:
                taken = trial
    for n in taken:
        while taken[n] and fits(chosen(taken | {n: taken[n] - 1}), track):
            taken[n] -= 1
    return taken, causes


def _resolved(pin: Pin, records: Sequence[Record]) -> dict[int, Span]:
    index: dict[object, int] = {record.name: k for k, record in enumerate(records)}
    spans = {}
    for key, (start, end) in pin.spans.items():
        k = int(key) if isinstance(key, Integral) else index.get(key, -1)
        if not 0 <= k < len(records):
            raise RecsaError(f"{pin.name}: the family has no sequence {key!r}")
        if not 0 <= start < end <= len(records[k]):
            raise RecsaError(
                f"{pin.name}: {records[k].name} has no residues {start + 1} to {end};"
                f" its length is {len(records[k])}"
            )
        spans[k] = int(start), int(end)
    if not spans:
        raise RecsaError(f"{pin.name}: it pins no sequence")
    return spans


def _pin_motif(name: str, spans: dict[int, Span]) -> Motif:
    length, *others = {end - start for start, end in spans.values()}
    if others:
        return Motif.from_regex(".+", name=name)
    return Motif.from_prosite(f"x({length})", name=name)
