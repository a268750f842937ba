"""Sequences and alignments that a Python program holds: strings, and Biopython's objects."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from recsa.core.errors import RecsaError, located
from recsa.core.sequences import GAP
from recsa.core.textfiles import is_path
from recsa.io.sequences.fasta import RawRecord
from recsa.io.sequences.records import Records, with_stops
from recsa.io.sequences.uniprot import of_features


def records_of(source: Any, first_number: int = 0, *, aligned: bool = False) -> Records:
    """SeqRecords are read as the file that they came from would be. Strings and Seqs are taken
    letter for letter. Those without a name are numbered from the `first_number`.
    """
    from Bio.Align import MultipleSeqAlignment
    from Bio.SeqRecord import SeqRecord

    entries, has_records = list[RawRecord](), False
    for number, (name, item) in enumerate(_named(source, aligned), first_number):
        is_record, where = isinstance(item, SeqRecord), f"record {len(entries) + 1}"
        if name is None:
            has_id = is_record and item.id not in (None, "<unknown id>")
            name = "_".join(item.id.split()) if has_id else f"sequence {number}"
        entry = RawRecord(where, name, "", letters_of(item, name))
        entries.append(_with_annotation(entry, item) if is_record else entry)
        has_records |= is_record
    if not has_records:
        return Records("the sequences", entries, is_literal=True)
    has_gaps = aligned or isinstance(source, MultipleSeqAlignment)
    return Records("the SeqRecords", entries if has_gaps else with_stops(entries, "the SeqRecords"))


def letters_of(sequence: Any, name: str) -> str:
    """Of a string, a Seq or a SeqRecord."""
    if isinstance(sequence, str):
        return sequence
    from Bio.Seq import MutableSeq, Seq

    sequence = getattr(sequence, "seq", sequence)
    if not isinstance(sequence, Seq | MutableSeq):
        kind = type(sequence).__name__
        raise TypeError(f"{name}: expected a str, a Seq or a SeqRecord, got {kind}")
    if not sequence.defined:
        raise RecsaError(f"{name}: its Seq has a length, but not all of its letters")
    return str(sequence)


def is_single(value: Any) -> bool:
    """Whether this is one file, alignment or library, and no list of several."""
    if isinstance(value, Mapping) or is_path(value) or not isinstance(value, Iterable):
        return True
    if isinstance(value, list | tuple):
        return bool(value) and hasattr(value[0], "seq")
    from Bio.Align import Alignment, MultipleSeqAlignment

    return isinstance(value, Alignment | MultipleSeqAlignment)


def _named(source: Any, aligned: bool) -> Iterator[tuple[str | None, Any]]:
    """Each sequence or row, with the name that its container gives it."""
    from Bio.Align import Alignment
    from Bio.Seq import MutableSeq, Seq
    from Bio.SeqRecord import SeqRecord

    from recsa.engine.alignment.result import Alignment as Result

    if isinstance(source, SeqRecord | Seq | MutableSeq):
        raise TypeError(f"expected several sequences, got one {type(source).__name__}")
    if isinstance(source, Mapping):
        yield from source.items()
    elif isinstance(source, Alignment):
        for item, row in zip(source.sequences, source, strict=True):
            name, description = getattr(item, "id", None), getattr(item, "description", "")
            yield None, SeqRecord(Seq(row), name or "<unknown id>", description=description)
    elif isinstance(source, Result):
        rows = source.rows if aligned else [row.replace(GAP, "") for row in source.rows]
        yield from zip(source.names, rows, strict=True)
    else:
        yield from ((None, item) for item in source)


def _with_annotation(entry: RawRecord, record: Any) -> RawRecord:
    """For FASTA, Biopython's description is the whole header."""
    words = record.description.replace("<unknown description>", "").split()
    with located(entry.name):
        known = of_features(record.features, len(entry.text) - entry.text.count(GAP))
    description = " ".join(words[1:] if words[:1] == [record.id] else words)
    return entry._replace(description=description, known=known)
