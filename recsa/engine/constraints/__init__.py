"""From a library's hits and the user's own motifs to an ordered set of sites.

- A `Survey` admits the entries whose hits could be more than chance.
- `Labels` give each residue of a profile's hit its position there.
- A `Draft` is a first alignment without constraints, against which every hit is judged.
- A `Constraint` is a motif with its carriers. `pick` puts them in one `Order`, and gives a
  `Selection`.
- `settling.py` and `marks.py` turn that into the marks that merging keeps.

Here, *own* constraints are those that the user gave. `constants.py` has the numbers.
"""
