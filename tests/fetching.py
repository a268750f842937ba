"""Reads families by a table of ids, as the workflow does."""

from recsa.io.sequences.indexed import IndexedFasta, build_index
from recsa.io.sequences.members import read_members


def fetched(table, sequences, scratch):
    """For each family, its members' residues by their names."""
    build_index(sequences, scratch / "index.json")
    members = read_members(table)
    fasta = IndexedFasta(scratch / "index.json", (x for some in members.values() for x in some))
    return {k: {x.name: x.text for x in fasta.fetch(some)} for k, some in members.items()}
