"""NCBI's translation tables."""

from recsa.core.errors import RecsaError


def check_genetic_code(number: int) -> None:
    from Bio.Data.CodonTable import generic_by_id

    if number not in generic_by_id:
        known = ", ".join(map(str, sorted(generic_by_id)))
        raise RecsaError(f"there is no genetic code {number}; NCBI's tables are {known}")
