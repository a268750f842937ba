"""The values that users choose among, apart from the code so that `--help` starts fast."""

from collections.abc import Collection

from recsa.core.errors import RecsaError

LARGEST_SCORE = 10**5
MODES = ("global", "semiglobal", "local")
ALGORITHMS = ("auto", "slp", "steiner", "chung", "chung-sorted", "arslan")
DEVICES = ("auto", "cpu", "cuda", "mps")
STRATEGIES = ("auto", "accurate", "fast")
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
    "report.html": "an HTML page",
    "constraints.tsv": "where each constraint is bound",
    "candidates.tsv": "what became of each pattern and profile that was found",
    "confidence.tsv": "each column's confidence",
    "functional.tsv": "the functional residues that the library names, and who deviates there",
    "features.txt": "the motifs, domains and functional residues, for Jalview",
    "tree.nwk": "the guide tree, in Newick",
    "distances.tsv": "the distances between all sequences",
    "pairs.tsv": "the pairwise alignments",
    "residues.tsv": "every member's residue and number at every site, and whether it differs",
    "pymol.pml": "a PyMOL script that colours the reference by conservation and shows its sites",
    "conservation.tsv": "how conserved each of the reference's residues is",
}
"""The files that can be asked for beside an alignment. Each has a flag that is named after it."""


def check_choice(option: str, value: str, known: Collection[str]) -> None:
    if value not in known:
        raise RecsaError(f"unknown {option} {value!r}; choose from {', '.join(known)}")
