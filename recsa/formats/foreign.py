"""Sequence formats other than FASTA: recognized by content, read with Biopython."""

import re
import warnings
from collections.abc import Iterable, Sequence
from io import StringIO

from recsa.errors import RecsaError
from recsa.formats.fasta import RawRecord
from recsa.textfiles import MAX_WHOLE_FILE

_FIRST_LINES = {
    "pir": r">[A-Z][1LC3];\S+$",
    "clustal": r"(CLUSTAL|MUSCLE|PROBCONS|MSAPROBS|Kalign|T-COFFEE)\b",
    "stockholm": r"# STOCKHOLM",
    "nexus": r"(?i)#NEXUS",
    "msf": r"!![AN]A_MULTIPLE_ALIGNMENT|PileUp|.*MSF: *\d+ .*\.\.",
    "phylip": r"\d+\s+\d+(\s+[A-Za-z])?$",
    "embl": r"ID   .* BP\.$",
    "swiss": r"ID   \S+",
    "genbank": r"LOCUS\s",
}
_TERMINATORS = {"stockholm": "//", "swiss": "//", "embl": "//", "genbank": "//"}


def recognize(head: Sequence[str]) -> str:
    """The format of a file that starts with these lines, which are stripped and not empty."""
    kind = next((kind for kind, line in _FIRST_LINES.items() if re.match(line, head[0])), "fasta")
    return "fasta" if kind != "pir" and any(line.startswith(">") for line in head) else kind


def parse_foreign(kind: str, lines: Iterable[str], source: str) -> list[RawRecord]:
    text = StringIO()
    for line in lines:
        text.write(line.rstrip() + "\n")
        if text.tell() > MAX_WHOLE_FILE:
            raise RecsaError(f"{source}: over {MAX_WHOLE_FILE >> 20} MiB; convert it to FASTA")
    whole = text.getvalue().strip() + "\n"
    try:
        if not whole.rstrip().endswith(_TERMINATORS.get(kind, "")):
            raise ValueError(f"the closing {_TERMINATORS[kind]!r} is missing")
        own = {"phylip": _phylip, "nexus": _nexus}.get(kind)
        records = own(whole) if own else _parse(kind, _as_expected(kind, whole))
        if not records:
            raise ValueError("it has no record")
    # Biopython's parsers fail in many ways on a damaged file.
    except Exception as error:
        cause = " ".join(str(error).split())[:300] or "it ends early"
        raise RecsaError(f"{source}: this {kind} file is cut short or damaged: {cause}") from None
    return records


def _as_expected(kind: str, text: str) -> str:
    if kind == "clustal":
        # Biopython wants a conservation line under every block or none, and some are blank.
        return "CLUSTAL\n" + re.sub(r"(?m)^[ \t][ \t*:.]*\n", "", text.partition("\n")[2])
    return "PileUp\n\n" + text if kind == "msf" and not text.startswith(("!!", "PileUp")) else text


def _parse(kind: str, text: str) -> list[RawRecord]:
    from Bio import SeqIO

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = list(SeqIO.parse(StringIO(text), kind))
    blank = ("", "<unknown description>")
    return [
        RawRecord(
            f"record {k}",
            "_".join(record.id.split()),
            ""
            if record.description in (record.id, *blank)
            else " ".join(record.description.split()),
            str(record.seq),
        )
        for k, record in enumerate(found, 1)
    ]


def _nexus(text: str) -> list[RawRecord]:
    """`SeqIO` cannot read the datatype `standard`."""
    from Bio.Nexus.Nexus import Nexus

    found = Nexus(StringIO(text))
    labels = zip(found.unaltered_taxlabels, found.taxlabels, strict=True) if found.matrix else ()
    return [
        RawRecord(f"record {k}", "_".join(name.split()), "", str(found.matrix[key]))
        for k, (name, key) in enumerate(labels, 1)
    ]


def _phylip(text: str) -> list[RawRecord]:
    """PHYLIP has dialects that look alike; the right one gives rows of the declared length."""
    header, _, body = text.partition("\n")
    count, length = map(int, header.split()[:2])
    body = body.strip("\n") + "\n"
    for dialect in ("phylip-relaxed", "phylip", "phylip-sequential"):
        try:
            records = _parse(dialect, f"{count} {length}\n{body}")
        except (ValueError, IndexError):
            continue
        if [len(record.text) for record in records] == [length] * count:
            return records
    raise ValueError(f"it does not hold the {count} rows of {length} columns that it declares")
