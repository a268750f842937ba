"""Cuts a family down to one domain: a library's, or the one at a stretch of one member."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from recsa.core.distinct import Distinct
from recsa.core.errors import RecsaError, listing
from recsa.core.messages import warn
from recsa.core.names import Directory, origin_of
from recsa.core.numbers import Stretch, numbers_of, parse_place, span_of
from recsa.core.sequences import CODON, Record, Span, are_nucleic
from recsa.engine.motifs.library import Library
from recsa.engine.motifs.scan import hits_of
from recsa.engine.profiles.hmms import digital
from recsa.engine.profiles.pieces import PIECE_BY_CHANCE, Piece, copies_of
from recsa.engine.profiles.search import residues_of
from recsa.runtime.compiled.arrays import ABSENT

_ROUNDS, _BY_CHANCE = 3, 1e-5
"""Of jackhmmer; and how seldom an unrelated protein may score as well as a member that counts."""
_END_SHARE = 0.2
"""A search leaves a domain's divergent ends out. They are added back up to this share of it; a
member that lacks more has only a part of the domain."""


class Cut(NamedTuple):
    records: list[Record]
    """Named NAME/START-END."""
    without: list[str]
    """The members that lack the domain."""


def cut_to_domain(
    records: Sequence[Record],
    domain: str,
    library: Library | None,
    threads: int,
    given: Sequence[Record] = (),
) -> Cut:
    """`domain` is an accession or NAME:START-END. The stretch may be of a `given` sequence."""
    if are_nucleic(records):
        raise RecsaError(f"the domain {domain} is sought in proteins; align genes as codons")
    family = Distinct.of(records)
    if stretch := parse_place(domain):
        owner, span = _find_stretch([*records, *given], *stretch)
        spans = _like_a_stretch(family.records, owner.residues[slice(*span)])
        spans |= {k: [span] for k, x in enumerate(family.records) if x.residues == owner.residues}
    else:
        spans = _of_an_entry(family.records, domain, library, threads)
    if not spans:
        raise RecsaError(f"no sequence has the domain {domain}")
    copies = [(record, spans.get(k, [])) for record, k in zip(records, family.index, strict=True)]
    parts = {x.name: x for record, some in copies for x in (_part(record, span) for span in some)}
    if without := [record.name for record, some in copies if not some]:
        warn(f"left out, for lacking {domain}: {listing(without, len(without))}")
    if outside := sorted(_users_labels(records) - _users_labels(parts.values())):
        warn(f"these sites lie outside {domain}: {listing(outside)}")
    return Cut(list(parts.values()), without)


def _users_labels(records: Iterable[Record]) -> set[str]:
    return {x.label for record in records for x in record.known if x.where and not x.is_seed}


def _part(record: Record, span: Span) -> Record:
    (start, end), (whole, first) = span, origin_of(record.name, len(record))
    width = CODON if len(record.spelling) > len(record) else 1  # Of a codon, or of a letter.
    known = (
        x._replace(position=x.position - start) for x in record.known if start <= x.position < end
    )
    numbers, first = record.numbers[start:end], first + start
    # Only plain counting can stand in a name.
    if numbers and isinstance(own := numbers[0], int) and own > 0:
        first = own if numbers == tuple(range(own, own + len(numbers))) else first
    return Record(
        f"{whole}/{first}-{first + end - start - 1}",
        record.residues[start:end],
        record.description,
        record.spelling[width * start : width * end],
        tuple(known),
        numbers,
        record.secondary[start:end],
    )


def _find_stretch(records: Sequence[Record], name: str, stretch: Stretch) -> tuple[Record, Span]:
    found = [records[k] for k in Directory(records).find(name)]
    if not found:
        raise RecsaError(f"the family has no sequence {name!r} to take the domain from")
    having = [x for x in found if all(number in numbers_of(x) for number in stretch)]
    owner = (having or found)[0]
    return owner, span_of(stretch, numbers_of(owner), name)


def _of_an_entry(
    records: Sequence[Record], accession: str, library: Library | None, threads: int
) -> dict[int, list[Span]]:
    """Every copy."""
    if library is None:
        raise RecsaError(f"the domain {accession} needs a library; a stretch is NAME:START-END")
    index, pieces = {x.name: k for k, x in enumerate(records)}, defaultdict(list)
    for hit in hits_of(records, library, accession, threads):
        filled = np.flatnonzero(residues_of(hit.alignment or "X", 0) != ABSENT).tolist() or [0]
        piece = Piece((hit.start, hit.end), (filled[0], filled[-1] + 1), hit.score or 0)
        pieces[index[hit.sequence]].append(piece)
    return {k: [copy.residues for copy in copies_of(some)] for k, some in pieces.items()}


def _like_a_stretch(records: Sequence[Record], stretch: str) -> dict[int, list[Span]]:
    """Each member's best copy, by jackhmmer."""
    from pyhmmer import hmmer

    # The sizes of 1 make each E-value a probability, whatever the size of the family.
    searches: Iterable[Any] = hmmer.jackhmmer(
        [digital("stretch", stretch)],
        [digital(str(k), record.residues) for k, record in enumerate(records)],
        max_iterations=_ROUNDS,
        cpus=1,
        Z=1,
        domZ=1,
        E=_BY_CHANCE,
        incE=_BY_CHANCE,
        incdomE=_BY_CHANCE,
        domE=PIECE_BY_CHANCE,
    )
    (result,), spans = searches, {}
    for hit in result.hits.reported:
        k = int(hit.name)
        if copies := copies_of(map(Piece.of, hit.domains.reported)):
            (start, end), (first, stop), _ = max(copies, key=lambda copy: copy.score)
            before, after = (
                x * (x <= _END_SHARE * len(stretch)) for x in (first, len(stretch) - stop)
            )
            spans[k] = [(max(start - before, 0), min(end + after, len(records[k])))]
    return spans
