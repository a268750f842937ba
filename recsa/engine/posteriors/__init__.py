"""How likely it is that two columns belong together.

- A `Subalignment` is some sequences as they are aligned with each other, held as weighted counts
  for each column. A single sequence is one too.
- `Evidence` is what is known of each residue beside its letter. A subalignment pools that too.
- A `Model` is a family's pair hidden Markov model, with the network that gives the learned scores.
- A *band* is the part of two subalignments' table in which every path keeps the constraints.
- `posteriors`, in `kernels/comparing.py`, sums over the paths in the band. It gives a `Sparse`
  matrix of the probabilities that matter.

All of that is compiled, so that other kernels can call it. `constants.py` has the numbers.
"""
