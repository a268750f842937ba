"""The values that options can take, apart from the code so that `--help` starts fast."""

from collections.abc import Collection

from recsa.errors import RecsaError

MODES = ("global", "semiglobal", "local")
ALGORITHMS = ("auto", "slp", "steiner", "chung", "chung-sorted", "arslan")
STRATEGIES = ("auto", "accurate", "fast")
EMPTY_RECORDS = ("error", "skip")
DUPLICATE_NAMES = ("error", "skip", "rename")
FINAL_STOPS = ("keep", "drop")
BAD_CODONS = ("error", "skip", "mask")
ALIGNMENT_FORMATS = {
    "fasta": "fasta",
    "clustal": "aln",
    "stockholm": "sto",
    "a2m": "a2m",
    "a3m": "a3m",
    "phylip": "phy",
    "nexus": "nex",
}
"""With their files' extensions."""
PRODUCTS = {
    "report": "report.html",
    "constraints": "constraints.tsv",
    "candidates": "candidates.tsv",
    "confidence": "confidence.tsv",
    "functional": "functional.tsv",
    "features": "features.txt",
    "tree": "tree.nwk",
    "distances": "distances.tsv",
    "pairs": "pairs.tsv",
    "residues": "residues.tsv",
    "pymol": "pymol.pml",
}
"""What can be written beside an alignment, with the files' names."""


def check_choice(option: str, value: str, known: Collection[str]) -> None:
    if value not in known:
        raise RecsaError(f"unknown {option} {value!r}; choose from {', '.join(known)}")
