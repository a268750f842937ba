"""The user's own constraints. They are never dropped: what cannot hold is an error."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from numbers import Integral

from recsa.core.distinct import Distinct
from recsa.core.errors import RecsaError, UnsatisfiableError, listing, located
from recsa.core.numbers import span_of
from recsa.core.sequences import Record, Span
from recsa.engine.constraints.criteria import Criteria, Pin, TypedPin, share_of
from recsa.engine.constraints.reviewed import PatternPin
from recsa.engine.constraints.selection import Constraint
from recsa.engine.motifs.matches import fits, obstacle
from recsa.engine.motifs.motif import Motif
from recsa.engine.motifs.positions import Track
from recsa.engine.motifs.targets import Target, target_of, tolerance

_HINT = (
    ". With --quorum such sequences align freely, and --mismatches binds a pattern's near matches"
    " (in a config: quorum, mismatches)"
)


def find_distinct(
    records: Sequence[Record], own: Sequence[Motif | Pin] = (), given: Sequence[str] = ()
) -> Distinct:
    """The sequences that differ in their residues, their pins or their given rows."""
    return Distinct.of(records, given, [_resolved(x, records) for x in own if isinstance(x, Pin)])


def bind_own(
    family: Distinct, own: Sequence[Motif | Pin], criteria: Criteria, *, hint: bool = True
) -> list[Constraint]:
    """Bind each sequence by as many of `own` as it can meet in their order."""
    pins = {
        n: {family.index[k]: span for k, span in _resolved(x, family.everyone).items()}
        for n, x in enumerate(own)
        if isinstance(x, Pin)
    }
    motifs = [x if isinstance(x, Motif) else _pin_motif(x, pins[n]) for n, x in enumerate(own)]
    levels: list[dict[int, int]] = [{} for _ in own]
    failures: list[dict[str, list[int]]] = [defaultdict(list) for _ in own]
    for k, record in enumerate(family.records if own else ()):
        options = {
            n: [target_of(motif, 0, pins[n][k])] if n in pins else _levels(motif, criteria)
            for n, motif in enumerate(motifs)
            if n not in pins or k in pins[n]
        }
        taken, causes = _meet(options, Track(record.residues))
        for n, level in taken.items():
            levels[n][k] = level
        for n, cause in causes.items():
            failures[n][cause].append(k)
    needed = share_of(criteria.quorum, len(family.everyone))
    short = [n for n in range(len(own)) if n in pins or family.count(levels[n]) < needed]
    can_relax = hint and any(n not in pins for n in short if failures[n])
    check_quorum(family, [failures[n] for n in short], _HINT if can_relax else "")
    constraints = []
    for n, motif in enumerate(motifs):
        mismatches = {k: level for k, level in levels[n].items() if level}
        spans = pins.get(n, {})
        if isinstance(pin := own[n], PatternPin):
            missed = {k: pin.mismatches.get(x.name) for k, x in enumerate(family.everyone)}
            mismatches = {family.index[k]: count for k, count in missed.items() if count}
        constraints.append(
            Constraint(motif, tuple(levels[n]), True, "", spans, mismatches, n in pins)
        )
    return constraints


def check_quorum(
    family: Distinct, failures: Sequence[Mapping[str, Sequence[int]]], hint: str = ""
) -> None:
    """Raise one error for these causes, each with the sequences that it stops."""
    reasons = [
        f"{listing(family.names(stopped))}: {cause}"
        for by_cause in failures
        for cause, stopped in sorted(
            by_cause.items(), key=lambda x: family.leaders[list(x[1])].min()
        )
    ]
    if reasons:
        raise UnsatisfiableError("; ".join(dict.fromkeys(reasons)) + hint)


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

    def member(key: object) -> int:
        k = int(key) if isinstance(key, Integral) else index.get(key, -1)
        if not 0 <= k < len(records):
            raise RecsaError(f"{pin.name}: the family has no sequence {key!r}")
        return k

    spans = {}
    for name, stretch in pin.stretches.items() if isinstance(pin, TypedPin) else ():
        record = records[k := member(name)]
        with located(pin.name):
            spans[k] = span_of(stretch, record.numbers or range(1, len(record) + 1), name)
    for key, (start, end) in pin.spans.items():
        k = member(key)
        if not 0 <= start < end <= len(records[k]):
            raise RecsaError(
                f"{pin.name}: {records[k].name} has no residues {start + 1} to {end};"
                f" its length is {len(records[k])}"
            )
        spans[k] = int(start), int(end)
    if not spans:
        raise RecsaError(f"{pin.name}: it pins no sequence")
    return spans


def _pin_motif(pin: Pin, spans: dict[int, Span]) -> Motif:
    if isinstance(pin, PatternPin) and pin.motif:
        return pin.motif
    length, *others = {end - start for start, end in spans.values()}
    if others:
        return Motif.from_regex(".+", name=pin.name)
    return Motif.from_prosite(f"x({length})", name=pin.name)
