"""What a finished alignment is, and what can be asked of it.

- An `Alignment` has the rows, a `Site` for each constraint, and each residue's confidence.
- `finishing.py` makes one from the `Arrangement` of a family's distinct sequences. `verify.py`
  checks it against the guarantee, with code that shares nothing with the aligner.
- `Residues` tells what every member has at each *marked* column: one that is known to matter.
- An `Outcome` has the alignment and all that led to it. A `Written` is the alignment as users get
  it: in the input's own letters or codons, and perhaps trimmed.
- The others ask questions of one: its functional residues, what its constraints cost, and what is
  left of it in fewer columns.
"""
