"""How the sequences of a family become one alignment.

- A `Task` is what is to be aligned: the sequences, their pairs, marks and evidence, and a strategy.
- A `Group` is some sequences that are aligned with each other. A `Builder` makes them, and knows
  the column of every residue.
- A `Merge` says where the columns of two subalignments go. A *join* is the merge at one node of a
  guide tree.
- An `Arrangement` is the result: a column and a confidence for each residue.

Start with `arrange_family` in `rounds.py`, and then the two strategies in `strategies.py`.
`constants.py` has the numbers.
"""
