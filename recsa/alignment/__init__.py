"""What a finished alignment is, and what can be asked of it.

- A `FamilyAlignment` has the rows, a `Site` for each constraint, and each residue's confidence.
- `finishing.py` makes one from the `Arrangement` of a family's distinct sequences. `verify.py`
  checks it against the guarantee, with code that shares nothing with the aligner.
- `Residues` tells what every member has at each *marked* column: one that is known to matter.
- The others ask questions of one: its functional residues, what its constraints cost, and what is
  left of it in fewer columns.
"""
