"""A scan's hits: as a table, as GFF3 and as BED."""

from collections.abc import Iterable, Iterator
from urllib.parse import quote

from recsa.engine.motifs.hits import Hit
from recsa.io.tables import format_table

_HEADER = (
    *("sequence", "accession", "start", "end"),
    *("name", "match", "raw_score", "score", "alignment"),
)


def format_hits(hits: Iterable[Hit]) -> Iterator[str]:
    return format_table(_HEADER, map(_row, hits))


def _row(hit: Hit) -> tuple[object, ...]:
    place = hit.sequence, hit.entry.accession, hit.start + 1, hit.end
    return *place, hit.entry.name, hit.residues, *_scores(hit), hit.alignment


def _scores(hit: Hit) -> tuple[str, str]:
    raw = "" if hit.raw_score is None else str(hit.raw_score)
    return raw, "" if hit.score is None else f"{hit.score:.3f}"


def format_gff3(hits: Iterable[Hit]) -> Iterator[str]:
    yield "##gff-version 3\n"
    for hit in hits:
        entry = hit.entry
        values = {"Name": entry.accession, "Alias": entry.name, "Note": entry.description}
        attributes = ";".join(f"{k}={quote(text, ' ():/+')}" for k, text in values.items() if text)
        kind = "polypeptide_domain" if hit.alignment else "polypeptide_motif"
        place = f"{kind}\t{hit.start + 1}\t{hit.end}\t{_scores(hit)[1] or '.'}\t.\t."
        yield f"{quote(hit.sequence, ':^*$@!+?|')}\trecsa\t{place}\t{attributes}\n"


def format_bed(hits: Iterable[Hit]) -> Iterator[str]:
    """BED counts from 0 and leaves the end out."""
    return (f"{hit.sequence}\t{hit.start}\t{hit.end}\t{hit.entry.accession}\n" for hit in hits)


FORMATS = {"tsv": format_hits, "gff3": format_gff3, "bed": format_bed}
