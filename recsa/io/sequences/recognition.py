"""Tells a sequence file's format by its first lines."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from recsa.io.frames import MOST_TITLE_LINES
from recsa.io.sequences.accessions import mmseqs_id

HEAD_LINES = 1000
CLUSTERS = "clusters"
"""MMseqs2's all_seqs.fasta, in which an empty record starts each cluster."""

FIRST_LINES = {
    "pir": r">[A-Z][1LC3];\S+$",
    "clustal": r"(CLUSTAL|MUSCLE|PROBCONS|MSAPROBS|Kalign|T-COFFEE)\b",
    "stockholm": r"# STOCKHOLM",
    "nexus": r"(?i)#NEXUS",
    "msf": r"!![AN]A_MULTIPLE_ALIGNMENT|PileUp|MSF of: |.*MSF: *\d+ .*\.\.",
    "phylip": r"\d+\s+\d+(\s+[A-Za-z])?$",
    "embl": r"ID   .* BP\.$",
    "swiss": r"ID   (?!\S+; (PATTERN|MATRIX|RULE)\.)\S+",
    "genbank": r"LOCUS\s",
    "pdb": r"(HEADER|TITLE|COMPND|EXPDTA|REMARK|DBREF|SEQRES|HELIX|SHEET|CRYST1|MODEL|PARENT|ATOM"
    r"|HETATM\d*)(\s|$)",
    "mmcif": r"data_\S*$",
}
STRUCTURES = ("pdb", "mmcif")
ID_COLUMNS = ("entry", "accession", "id", "name", "entry_name")
"""Of a table of sequences, the most fitting first."""

_RESIDUES = re.compile(r"[A-Za-z*?!.~-]+|(\d+ +)?([A-Za-z*.-]{10} +)+[A-Za-z*.-]*( +\d+)?")


def recognize(head: Sequence[str]) -> str:
    """The format of a file that starts with these lines, which are stripped and not empty.

    What is nothing else is taken for FASTA.
    """
    if head[0].startswith("<"):
        return "uniprot-xml" if any(re.search(r"<uniprot\b", x) for x in head[:5]) else "fasta"
    if head[0].startswith(("{", "[")) and any('"primaryAccession"' in x for x in head):
        return "uniprot-json"
    if head[0].startswith("#") and any(re.match(r"_atom_site\.|_entry\.id\s", x) for x in head):
        return "mmcif"
    kind = next((kind for kind, line in FIRST_LINES.items() if re.match(line, head[0])), "fasta")
    if kind != "pir" and any(line.startswith(">") for line in head):
        return CLUSTERS if _starts_a_cluster(head) else "fasta"
    if kind == "swiss" and "XX" in head[:3]:
        return "embl"  # Patents' proteins.
    headers = head[: MOST_TITLE_LINES if kind == "fasta" else 1]
    return "table" if any(map(_heads_a_table, headers)) else kind


def _heads_a_table(line: str) -> bool:
    columns = {"_".join(cell.replace('"', "").lower().split()) for cell in re.split("[\t,;]", line)}
    return "sequence" in columns and not columns.isdisjoint(ID_COLUMNS)


def _starts_a_cluster(head: Sequence[str]) -> bool:
    names = [line[1:].split() for line in head[:2] if line.startswith(">")]
    if len(names) < 2 or len(names[0]) != 1 or not names[1]:
        return False
    return names[0][0] in (names[1][0], mmseqs_id(names[1][0]))


def head_of(lines: Iterable[str], count: int = HEAD_LINES) -> list[str]:
    return list(islice(filter(None, map(str.strip, lines)), count))


def holds_sequences(head: Sequence[str]) -> bool:
    """For a file whose name does not tell. FASTA has to start with a record that has residues.

    A structure that lies among families is not taken for one.
    """
    if not head:
        return False
    if (kind := recognize(head)) != "fasta":
        return kind not in STRUCTURES
    lines = [line for line in head if not line.startswith((";", "#"))]
    body = next((line for line in lines if not line.startswith(">")), "")
    is_biomart = body.lower() == "sequence unavailable"
    return bool(body) and lines[0].startswith(">") and bool(is_biomart or _RESIDUES.fullmatch(body))
