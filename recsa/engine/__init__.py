"""The method, in the order in which a family meets it.

- `motifs/` and `profiles/` find a library's hits, and `homologs/` finds relatives in a database.
- `constraints/` picks the hits that are bound.
- `pairwise/` aligns pairs exactly under the constraints, with the help of `maxima/`.
- `trees/` makes the guide tree, `posteriors/` compares two subalignments, and `merging/` joins
  them into one.
- `verdicts/` tells who has a site's residue.
- `alignment/` checks the result and answers questions about it.
"""
