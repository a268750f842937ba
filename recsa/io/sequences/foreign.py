"""Sequence formats other than FASTA. Biopython reads most of them."""

import re
import warnings
from collections.abc import Iterable, Sequence
from io import BytesIO, StringIO
from typing import Any

from recsa.core.errors import RecsaError, located
from recsa.core.messages import warn
from recsa.core.sequences import Known
from recsa.core.textfiles import MAX_WHOLE_FILE
from recsa.io.frames import parse_frame
from recsa.io.sequences.fasta import RawRecord
from recsa.io.sequences.phylip import parse_phylip
from recsa.io.sequences.recognition import ID_COLUMNS
from recsa.io.sequences.uniprot import (
    Entry,
    entries_in_json,
    entry_in_row,
    of_features,
    without_isoforms,
)

_TERMINATORS = {"stockholm": "//", "swiss": "//", "embl": "//", "genbank": "//"}


def held_lines(lines: Iterable[str], source: str) -> list[str]:
    """These formats are read whole."""
    held, size = [], 0
    for line in lines:
        held.append(line.rstrip())
        if (size := size + len(line) + 1) > MAX_WHOLE_FILE:
            raise RecsaError(f"{source}: over {MAX_WHOLE_FILE >> 20} MiB; convert it to FASTA")
    return held


def parse_foreign(kind: str, lines: Sequence[str], source: str) -> list[RawRecord]:
    if kind == "table":
        return _table(lines, source)
    if kind == "uniprot-json":
        return [_record_of(x, source) for x in entries_in_json("\n".join(lines), source)]
    whole = "\n".join(lines).strip() + "\n"
    try:
        if not whole.rstrip().endswith(_TERMINATORS.get(kind, "")):
            raise ValueError(f"the closing {_TERMINATORS[kind]!r} is missing")
        own = {"phylip": parse_phylip, "nexus": _nexus, "uniprot-xml": _uniprot_xml}.get(kind)
        records = own(whole) if own else _parse(kind, _as_expected(kind, whole))
        if not records:
            raise ValueError("it has no record")
    except RecsaError as error:
        raise RecsaError(f"{source}: {error}") from None
    # Biopython's parsers fail in many ways on a damaged file.
    except Exception as error:
        cause = " ".join(str(error).split())[:300] or "it ends early"
        raise RecsaError(f"{source}: this {kind} file is cut short or damaged: {cause}") from None
    return records


def _as_expected(kind: str, text: str) -> str:
    if kind == "clustal":
        # Biopython wants a conservation line under every block or none, and some are blank.
        return "CLUSTAL\n" + re.sub(r"(?m)^[ \t][ \t*:.]*\n", "", text.partition("\n")[2])
    if kind != "msf":
        return text
    # MUSTANG has a title, and no blank lines around its names.
    text = re.sub(r"\AMSF of: .*\n", "", text)
    text = re.sub(r"(?m)(MSF: .*\.\.)\n(?= *Name:)", r"\1\n\n", text, count=1)
    return text if text.startswith(("!!", "PileUp")) else "PileUp\n\n" + text


def _parse(kind: str, text: str) -> list[RawRecord]:
    from Bio import SeqIO

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = list(
            SeqIO.parse(BytesIO(text.encode()) if kind == "uniprot-xml" else StringIO(text), kind)
        )
    blank = ("", "<unknown description>")
    return [
        RawRecord(
            f"record {k}",
            "_".join(record.id.split()),
            ""
            if record.description in (record.id, *blank)
            else " ".join(record.description.split()),
            str(record.seq),
            _known_in(record) if kind in ("swiss", "uniprot-xml") else (),
            record.name,
        )
        for k, record in enumerate(found, 1)
    ]


def _known_in(record: Any) -> tuple[Known, ...]:
    with located(record.id):
        return of_features(record.features, len(record))


def _nexus(text: str) -> list[RawRecord]:
    """`SeqIO` cannot read the datatype `standard`."""
    from Bio.Nexus.Nexus import Nexus

    found = Nexus(StringIO(text))
    labels = zip(found.unaltered_taxlabels, found.taxlabels, strict=True) if found.matrix else ()
    return [
        RawRecord(f"record {k}", "_".join(name.split()), "", str(found.matrix[key]))
        for k, (name, key) in enumerate(labels, 1)
    ]


def _uniprot_xml(text: str) -> list[RawRecord]:
    if "<!ENTITY" in text:
        raise RecsaError("it declares XML entities, which can expand without limit")
    # The text is decoded already, and UniProt has used two spellings of its namespace.
    body = re.sub(r"^<\?xml[^>]*>\s*", "", without_isoforms(text))
    return _parse(
        "uniprot-xml", body.replace('xmlns="https://uniprot.org/', 'xmlns="http://uniprot.org/')
    )


def _table(lines: Sequence[str], source: str) -> list[RawRecord]:
    """As UniProt exports it: a column of ids and one of sequences."""
    table = parse_frame(lines, source, ("sequence", *ID_COLUMNS))
    key = next(column for column in ID_COLUMNS if column in table.frame)
    return [_record_of(entry_in_row(where, row, key), source) for where, row in table.rows()]


def _record_of(entry: Entry, source: str) -> RawRecord:
    known = tuple(entry.known)
    if known and entry.residues and entry.length != len(entry.residues):
        warn(
            f"{entry.where}: {entry.accession} has {len(entry.residues)} residues and a stated"
            f" length of {entry.length}, so its sites are not used"
        )
        known = ()
    where = entry.where.removeprefix(f"{source}, ")
    return RawRecord(where, entry.accession, entry.description, entry.residues, known, entry.name)
