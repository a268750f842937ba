"""Who has a site's residue, and how sure that is. `README.md` has the method.

- A `Question` is a column, the residues that are expected there, and the members that own the site.
- `replay.py` compares each member with its owner's side of the guide tree, and `signs.py` turns
  that into a few numbers for each member and site.
- `chances.py` weighs those, `copies.py` finds further copies of a site, and `judging.py` decides.
"""
