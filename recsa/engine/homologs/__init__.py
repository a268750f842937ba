"""Relatives from a database, which inform a family's alignment or become its members.

- `search.py` finds those that inform. HMMER's filter gives each member its *candidates*, and those
  that align with it better than by chance are its relatives.
- A `Relative` is a sequence of the database as it is aligned with one member.
- `Homologs` has each member's, and turns them into what the aligner takes in place of that member's
  bare letters.
- `gathering.py` finds new members: `matches.py` has HMMER's hits, and `spreading.py` chooses.
"""
