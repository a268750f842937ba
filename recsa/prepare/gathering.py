"""Makes members of a family's relatives in a database."""

from collections.abc import Callable, Sequence
from functools import partial

from recsa.core.errors import RecsaError
from recsa.core.members import Sequences
from recsa.core.messages import about, warn
from recsa.core.names import origin_of
from recsa.core.sequences import Record, are_nucleic
from recsa.engine.alignment.outcome import Prepared
from recsa.engine.homologs.gathering import Gathered, gather_relatives
from recsa.engine.homologs.matches import Match
from recsa.engine.homologs.relatives import Homologs, Relative
from recsa.engine.homologs.spreading import Wanted
from recsa.engine.profiles.hmms import LONGEST_TARGET
from recsa.options import Settings

Search = Callable[[Sequence[Record], int, Wanted], Gathered]
"""`gather_relatives` in some database."""


def with_relatives(prepared: Prepared, settings: Settings, search: Search | None) -> Prepared:
    """They come after the given sequences, the most identical first."""
    search = search or partial(gather_relatives, str(settings.homologs), settings.threads)
    records, wanted = prepared.records, Wanted(*(getattr(settings, x) for x in Wanted._fields))
    with about(prepared.source):
        k = settings.reference_in(records) or 0
        _check(records, k, settings)
        members, limits = search(records, k, wanted)
        flags = " or ".join(f"--{x.replace('_', '-')} {getattr(wanted, x):g}" for x in limits)
        left_out = f"; its other hits do not meet {flags}" * bool(flags)
        if members:
            extent = f"{members[-1].identity:.0%} to {members[0].identity:.0%} identical"
            note = f"gathered {len(members)} relatives of {records[k].name}, {extent}{left_out}"
        else:
            note = f"no relative of {records[k].name} was gathered"
            cause = left_out.replace("its other", "its") or "; the database has none"
            warn(note + cause)
    new = list(map(_member, members))
    relatives = [
        Relative(record.name, x.row, x.identity, x.bits)
        for record, x in zip(new, members, strict=True)
    ]
    gathered = Homologs({records[k].residues.upper(): relatives}, note)
    return prepared._replace(records=Sequences.of([*records, *new]), gathered=gathered)


def _check(records: Sequence[Record], reference: int, settings: Settings) -> None:
    if settings.codons or are_nucleic(records):
        raise RecsaError("relatives are gathered for proteins, not for genes; give the protein")
    if settings.min_identity > settings.max_identity:
        raise RecsaError("the least identity of a relative is set above the greatest")
    if not records or not 0 < len(records[reference]) <= LONGEST_TARGET:
        raise RecsaError(f"to gather, HMMER needs a protein of 1 to {LONGEST_TARGET:,} residues")


def _member(match: Match) -> Record:
    protein, (start, end) = match.protein, match.span
    whole, first = origin_of(protein.name, len(protein))
    name = f"{whole}/{first + start}-{first + end - 1}"
    return Record(name, protein.residues[start:end], protein.description)
