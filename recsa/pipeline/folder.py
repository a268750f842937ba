"""What a family's folder of results can hold. Snakemake's own process uses this too."""

from recsa.core.choices import ALIGNMENT_FORMATS, PRODUCTS
from recsa.options import Settings

ERROR_FILE = "error.txt"
RESULT_FILES = ("alignment.fasta", "constraints.tsv", "pairs.tsv", "tree.nwk", "report.html")
"""If one of these is deleted, the next run writes the family's files again."""
ALIGNMENT_FILES = {
    f"{stem}.{extension}{beside}": (stem, kind)
    for stem in ("alignment", "trimmed")
    for kind, extension in ALIGNMENT_FORMATS.items()
    for beside in ("", ".names.tsv", ".tree.nwk")
}
"""Each with its stem and its format."""
OTHER_FILES = (
    *PRODUCTS,
    "hits.tsv",
    "homologs.tsv",
    "dropped.tsv",
    "proteins.fasta",
    "trimmed.columns.tsv",
)
FAMILY_FILES = (*ALIGNMENT_FILES, *OTHER_FILES)


def lacking_option(file_name: str, settings: Settings) -> str | None:
    """The option that a file needs, if these settings lack it."""
    if file_name.startswith("trimmed."):
        return None if settings.is_trimmed else "trim, trim_gaps or trim_ends"
    if file_name == "pymol.pml":
        return None if settings.has_reference else "reference"
    needs = {"homologs.tsv": "homologs", "dropped.tsv": "keep_length", "proteins.fasta": "codons"}
    option = needs.get(file_name)
    return option if option and not getattr(settings, option) else None
