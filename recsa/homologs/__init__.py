"""Relatives from a database, which inform a family's alignment and never appear in it.

- A `Relative` is a sequence of the database as HMMER aligns it with one member.
- `Homologs` has each member's, and turns them into what the aligner takes in place of that member's
  bare letters. `find_homologs` makes it.
"""
