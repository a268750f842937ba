"""From a family's records as they were read to those that are aligned."""

from collections.abc import Sequence
from functools import partial

from recsa.errors import listing, located
from recsa.formats.codons import Coding, translated
from recsa.motifs.library import Library
from recsa.pipeline.jobs import Values
from recsa.pipeline.notes import log
from recsa.sequences import Record
from recsa.strands import on_the_other_strand, turned


def coding_of(values: Values) -> Coding | None:
    if not values["codons"]:
        return None
    return Coding(**{key: values[key] for key in Coding._fields if values.get(key)})


def cut_down(
    records: list[Record],
    source: str,
    domain: str | None,
    library: Library | None,
    threads: int,
    given: Sequence[Record] = (),
) -> list[Record]:
    """To the `domain`, if there is one."""
    if not domain or not records:
        return records
    from recsa.cutting import cut_to_domain

    with located(source):
        parts, without = cut_to_domain(records, domain, library, threads, given)
    if without:
        log.warning(
            "%s: left out, for lacking %s: %s", source, domain, listing(without, len(without))
        )
    kept = {known.label for part in parts for known in part.known if known.where}
    labels = {
        known.label
        for record in records
        for known in record.known
        if known.where and not known.is_seed
    }
    if outside := sorted(labels - kept):
        log.warning("%s: these sites lie outside %s: %s", source, domain, listing(outside))
    return parts


def prepared(
    records: list[Record],
    source: str,
    coding: Coding | None,
    adjust_direction: bool,
    given: Sequence[Record] = (),
) -> list[Record]:
    """Turned and translated, if that is asked for. The `given` ones tell the strand."""
    if others := on_the_other_strand(records, given):
        names = listing([record.name for record in others], len(others))
        if adjust_direction:
            log.warning("%s: turned from the other strand: %s", source, names)
            records = turned(records, others)
        else:
            log.warning(
                "%s: on the other strand, and so misaligned: %s; --adjust-direction (in the config,"
                " adjust_direction) turns such sequences",
                *(source, names),
            )
    if not coding:
        return records
    with located(source):
        return translated(records, coding, partial(log.warning, "%s: %s", source))
