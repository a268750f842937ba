"""Warns of what is odd about a family's type, or about the library for it."""

from collections.abc import Sequence

from recsa.core.errors import listing
from recsa.core.members import Sequences
from recsa.core.messages import warn
from recsa.core.sequences import BASES, Record
from recsa.engine.motifs.library import Library


def warn_about_type(records: Sequence[Record], library: Library | None) -> None:
    family = Sequences.of(records)
    is_nucleic = family.is_nucleic
    genes = [] if is_nucleic else [family.names[k] for k in family.nucleic_members]
    if genes or (is_nucleic and library):
        remedy = "Genes get them if they are aligned as codons"
        warn(
            "this has DNA or RNA where protein is expected, and that gets no PROSITE constraints. "
            + (f"Translate {listing(genes)}" if genes else remedy)
        )
    if is_nucleic and (strays := [x.name for x in records if x.residues.upper().strip(BASES)]):
        warn(f"in DNA or RNA, letters are no bases in {listing(strays)}")
    if library and (warning := library.warning_for(records)):
        warn(warning)
