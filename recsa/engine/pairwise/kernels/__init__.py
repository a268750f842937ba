"""The compiled loops of pairwise alignment. They trust the arrays that they are given."""
